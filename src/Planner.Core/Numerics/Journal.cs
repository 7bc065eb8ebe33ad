namespace Planner.Engine.Numerics;

/// <summary>
/// Records changes to arrays, so that a trial can be undone at a cost in proportion to what it touched.
/// </summary>
internal sealed class Journal
{
    private Entry[] entries = new Entry[256];

    public int Count { get; private set; }

    public void Add(long[] array, int index, long change)
    {
        if (Count == entries.Length)
        {
            Array.Resize(ref entries, 2 * Count);
        }

        entries[Count++] = new(array, index, array[index]);
        array[index] += change;
    }

    /// <summary>Sends flow along a half of a residual graph.</summary>
    public void Push(long[] room, int half, long amount)
    {
        Add(room, half, -amount);
        Add(room, half ^ 1, amount);
    }

    /// <summary>The places of an array that have changed, some perhaps twice.</summary>
    public IEnumerable<int> Touched(long[] array) =>
        entries.Take(Count).Where(entry => entry.Array == array).Select(entry => entry.Index);

    public void Keep() => Count = 0;

    public void Undo(int to = 0)
    {
        while (Count > to)
        {
            var (array, index, value) = entries[--Count];
            array[index] = value;
        }
    }

    private readonly record struct Entry(long[] Array, int Index, long Value);
}
