namespace Planner.Formats;

/// <summary>Turns a link with a limit for each direction into lines, which have one limit.</summary>
internal static class Corridors
{
    /// <summary>
    /// One two-way line if the limits are equal; otherwise a one-way line for each direction that is open.
    /// </summary>
    public static IEnumerable<Line> Between(Line link, double forward, double backward)
    {
        if (forward == backward)
        {
            yield return link with
            {
                Capacity = forward,
            };
            yield break;
        }

        if (forward > 0)
        {
            yield return link with
            {
                Capacity = forward,
                OneWay = true,
            };
        }

        if (backward > 0)
        {
            yield return link with
            {
                Name = forward > 0 ? $"{link.Name} reverse" : link.Name,
                From = link.To,
                To = link.From,
                Capacity = backward,
                OneWay = true,
            };
        }
    }
}
