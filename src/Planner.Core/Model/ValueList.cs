using System.Collections;

namespace Planner.Engine.Model;

/// <summary>An immutable list that compares by its items, so that a record holding one is a true value.</summary>
internal sealed class ValueList<T>(T[] items) : IReadOnlyList<T>
{
    public static ValueList<T> Empty { get; } = new([]);

    public int Count => items.Length;

    public T this[int index] => items[index];

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) => obj is ValueList<T> other && items.SequenceEqual(other);

    public override int GetHashCode() => items.Aggregate(items.Length, HashCode.Combine);

    public override string ToString() => $"[{Words.List(this)}]";
}

internal static class ValueList
{
    public static IReadOnlyList<T> Freeze<T>(this IEnumerable<T> items) => items as ValueList<T> ?? new([.. items]);
}
