using System.Text;

namespace Planner.Cli;

/// <summary>A writer that notes its first failure and then falls silent, so that the files are still saved.</summary>
internal sealed class Outlet(TextWriter target) : TextWriter
{
    public Exception? Failure { get; private set; }

    public override Encoding Encoding => target.Encoding;

    public override void Write(char value) => Attempt(() => target.Write(value));

    public override void Write(string? value) => Attempt(() => target.Write(value));

    public override void Write(char[] buffer, int index, int count) =>
        Attempt(() => target.Write(buffer, index, count));

    public override void WriteLine(string? value) => Attempt(() => target.WriteLine(value));

    public override void Flush() => Attempt(target.Flush);

    private void Attempt(Action write)
    {
        try
        {
            if (Failure is null)
            {
                write();
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The last two are how a closed descriptor and a limit on file size are told.
            Failure = error;
        }
    }
}
