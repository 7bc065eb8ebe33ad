using System.Collections;

namespace Planner.Engine.Model;

/// <summary>An immutable list that compares by its items, so that a record holding one is a true value.</summary>
internal sealed class ValueList<T> : IReadOnlyList<T>
{
    private readonly T[]? items;
    private readonly Func<int, T>? make;

    public ValueList(T[] items) => (this.items, Count) = (items, items.Length);

    /// <summary>Makes each item when it is asked for, so that a year of results is held as plain numbers.</summary>
    public ValueList(int count, Func<int, T> make) => (this.make, Count) = (make, count);

    public static ValueList<T> Empty { get; } = new([]);

    public int Count { get; }

    public T this[int index] => items is null ? make!(index) : items[index];

    public IEnumerator<T> GetEnumerator() => (items ?? Enumerable.Range(0, Count).Select(make!)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) =>
        obj is ValueList<T> other && (other == this || (other.Count == Count && this.SequenceEqual(other)));

    public override int GetHashCode() => this.Aggregate(Count, HashCode.Combine);

    public override string ToString() => $"[{Words.List(this)}]";
}

internal static class ValueList
{
    public static IReadOnlyList<T> Freeze<T>(this IEnumerable<T> items) => items as ValueList<T> ?? new([.. items]);
}
