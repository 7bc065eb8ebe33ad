using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>Loops over dense vectors, in vector instructions. The first argument sets the length.</summary>
internal static class Dense
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(a);
        var other = MemoryMarshal.Cast<double, Vector<double>>(b)[..wide.Length];
        var sums = Vector<double>.Zero;
        for (var at = 0; at < wide.Length; at++)
        {
            sums += wide[at] * other[at];
        }

        var sum = Vector.Sum(sums);
        for (var at = wide.Length * Vector<double>.Count; at < a.Length; at++)
        {
            sum += a[at] * b[at];
        }

        return sum;
    }

    /// <summary>target += factor × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        ref var to = ref MemoryMarshal.GetReference(target);
        ref var from = ref MemoryMarshal.GetReference(source[..target.Length]);
        var (factors, width, done) = (new Vector<double>(factor), (nuint)Vector<double>.Count, (nuint)0);
        for (; done + (2 * width) <= (nuint)target.Length; done += 2 * width)
        {
            var first = Vector.MultiplyAddEstimate(
                factors,
                Vector.LoadUnsafe(ref from, done),
                Vector.LoadUnsafe(ref to, done)
            );
            var second = Vector.MultiplyAddEstimate(
                factors,
                Vector.LoadUnsafe(ref from, done + width),
                Vector.LoadUnsafe(ref to, done + width)
            );
            first.StoreUnsafe(ref to, done);
            second.StoreUnsafe(ref to, done + width);
        }

        for (var at = (int)done; at < target.Length; at++)
        {
            target[at] += factor * source[at];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> factors)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(target);
        var other = MemoryMarshal.Cast<double, Vector<double>>(factors)[..wide.Length];
        for (var at = 0; at < wide.Length; at++)
        {
            wide[at] *= other[at];
        }

        for (var at = wide.Length * Vector<double>.Count; at < target.Length; at++)
        {
            target[at] *= factors[at];
        }
    }

    /// <summary>The first index from a start whose value is not +0; the length if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int NextNonZero(double[] values, int start) =>
        start < values.Length && values[start] != 0 ? start
        : MemoryMarshal.Cast<double, long>(values.AsSpan(start)).IndexOfAnyExcept(0) is >= 0 and var found
            ? start + found
        : values.Length;

    public static double Largest(ReadOnlySpan<double> values)
    {
        var most = Vector<double>.Zero;
        foreach (var each in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            most = Vector.MaxNative(most, Vector.Abs(each));
        }

        var largest = 0.0;
        for (var at = 0; at < Vector<double>.Count; at++)
        {
            largest = Math.Max(largest, most[at]);
        }

        foreach (var value in values[^(values.Length % Vector<double>.Count)..])
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }
}
