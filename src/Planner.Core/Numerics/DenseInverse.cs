using System.Numerics;
using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

/// <summary>A square matrix that grows and shrinks by a row and a column: the inverse of a simplex's kernel.</summary>
internal sealed class DenseInverse
{
    private double[] cells = [];
    private int stride;

    public int Size { get; private set; }

    public ref double this[int row, int column] => ref cells[(row * stride) + column];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => cells.AsSpan(row * stride, Size);

    /// <summary>Keeps what fits; new cells are undefined.</summary>
    public void Resize(int size)
    {
        if (size > stride)
        {
            var wider = ((size + (size / 4)) & ~7) + 8;
            var larger = new double[wider * wider];
            for (var row = 0; row < Size; row++)
            {
                Row(row).CopyTo(larger.AsSpan(row * wider));
            }

            (cells, stride) = (larger, wider);
        }

        Size = size;
    }

    public void CopyFrom(DenseInverse other)
    {
        Resize(other.Size);
        for (var row = 0; row < Size; row++)
        {
            other.Row(row).CopyTo(Row(row));
        }
    }

    /// <summary>The last row and column take the places of these.</summary>
    public void Remove(int row, int column)
    {
        Row(Size - 1).CopyTo(Row(row));
        for (var each = 0; each < Size; each++)
        {
            this[each, column] = this[each, Size - 1];
        }

        Size--;
    }

    /// <summary>result = this × vector. Four rows at a time share each load of the vector, here and below.</summary>
    public void Times(double[] vector, double[] result)
    {
        var (row, whole) = (0, Size - (Size % Vector<double>.Count));
        ref var x = ref System.Runtime.InteropServices.MemoryMarshal.GetReference(vector.AsSpan(0, Size));
        for (; row + 4 <= Size; row += 4)
        {
            ref var a = ref this[row, 0];
            var (s0, s1, s2, s3) = (Vector<double>.Zero, Vector<double>.Zero, Vector<double>.Zero, Vector<double>.Zero);
            for (nuint at = 0, step = (nuint)stride; at < (nuint)whole; at += (nuint)Vector<double>.Count)
            {
                var value = Vector.LoadUnsafe(ref x, at);
                s0 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, at), value, s0);
                s1 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, at + step), value, s1);
                s2 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, at + (2 * step)), value, s2);
                s3 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, at + (3 * step)), value, s3);
            }

            (result[row], result[row + 1], result[row + 2], result[row + 3]) = (
                Vector.Sum(s0),
                Vector.Sum(s1),
                Vector.Sum(s2),
                Vector.Sum(s3)
            );
            for (var at = whole; at < Size; at++)
            {
                for (var each = row; each < row + 4; each++)
                {
                    result[each] += this[each, at] * vector[at];
                }
            }
        }

        for (; row < Size; row++)
        {
            result[row] = Dense.Dot(Row(row), vector);
        }
    }

    /// <summary>resultᵀ = vectorᵀ × this.</summary>
    public void After(double[] vector, double[] result)
    {
        var (row, whole) = (0, Size - (Size % Vector<double>.Count));
        var sum = result.AsSpan(0, Size);
        sum.Clear();
        for (; row + 4 <= Size; row += 4)
        {
            ref var a = ref this[row, 0];
            Vector<double> f0 = new(vector[row]),
                f1 = new(vector[row + 1]),
                f2 = new(vector[row + 2]),
                f3 = new(vector[row + 3]);
            for (nuint at = 0, step = (nuint)stride; at < (nuint)whole; at += (nuint)Vector<double>.Count)
            {
                var value = Vector.MultiplyAddEstimate(
                    Vector.LoadUnsafe(ref a, at),
                    f0,
                    Vector.LoadUnsafe(ref sum[0], at)
                );
                value = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, at + step), f1, value);
                value = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, at + (2 * step)), f2, value);
                Vector
                    .MultiplyAddEstimate(Vector.LoadUnsafe(ref a, at + (3 * step)), f3, value)
                    .StoreUnsafe(ref sum[0], at);
            }

            for (var at = whole; at < Size; at++)
            {
                for (var each = row; each < row + 4; each++)
                {
                    sum[at] += this[each, at] * vector[each];
                }
            }
        }

        for (; row < Size; row++)
        {
            Dense.Add(sum, vector[row], Row(row));
        }
    }

    /// <summary>this += factor × left × rightᵀ. Rows whose share is only a rounding error are passed over.</summary>
    public void AddProduct(double factor, double[] left, double[] right)
    {
        var noise = 1e-15 * Dense.Largest(left.AsSpan(0, Size));
        for (var row = 0; row < Size; row++)
        {
            if (Math.Abs(left[row]) > noise)
            {
                Dense.Add(Row(row), factor * left[row], right);
            }
        }
    }

    /// <summary>
    /// Gauss–Jordan elimination in place, with partial pivoting; false if a pivot is no larger than this.
    /// </summary>
    public bool Invert(double least)
    {
        var swaps = new int[Size];
        for (var step = 0; step < Size; step++)
        {
            var best = step;
            for (var row = step + 1; row < Size; row++)
            {
                best = Math.Abs(this[row, step]) > Math.Abs(this[best, step]) ? row : best;
            }

            var pivot = this[swaps[step] = best, step];
            if (!(Math.Abs(pivot) > least))
            {
                return false;
            }

            this[best, step] = 1;
            for (var column = 0; column < Size; column++)
            {
                (this[best, column], this[step, column]) = (this[step, column], this[best, column] / pivot);
            }

            for (var row = 0; row < Size; row++)
            {
                if (row != step && this[row, step] is not 0 and var factor)
                {
                    this[row, step] = 0;
                    Dense.Add(Row(row), -factor, Row(step));
                }
            }
        }

        for (var row = 0; row < Size; row++)
        {
            var own = Row(row);
            for (var step = Size - 1; step >= 0; step--)
            {
                (own[step], own[swaps[step]]) = (own[swaps[step]], own[step]);
            }
        }

        return true;
    }
}
