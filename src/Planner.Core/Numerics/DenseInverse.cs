using System.Runtime.CompilerServices;

namespace Planner;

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    /// <summary>result = this × vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Times(double[] vector, double[] result)
    {
        for (var row = 0; row < Size; row++)
        {
            result[row] = Dense.Dot(Row(row), vector);
        }
    }

    /// <summary>resultᵀ = vectorᵀ × this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void After(double[] vector, double[] result)
    {
        var sum = result.AsSpan(0, Size);
        sum.Clear();
        for (var row = 0; row < Size; row++)
        {
            if (vector[row] != 0)
            {
                Dense.Add(sum, vector[row], Row(row));
            }
        }
    }

    /// <summary>this += factor × left × rightᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(double factor, double[] left, double[] right)
    {
        for (var row = 0; row < Size; row++)
        {
            if (left[row] != 0)
            {
                Dense.Add(Row(row), factor * left[row], right);
            }
        }
    }

    /// <summary>Gauss–Jordan elimination in place, with partial pivoting; false if a pivot is no larger than this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
