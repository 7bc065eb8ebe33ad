namespace Planner;

internal static class Knob
{
    public static double D(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;

    public static int I(string name, int value) => (int)D(name, value);

    public static void Log(string text)
    {
        if (I("log", 0) > 0)
        {
            Console.Error.WriteLine(text);
        }
    }
}
