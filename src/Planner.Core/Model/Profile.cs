namespace Planner;

/// <summary>A column of the <c>profiles</c> table: one factor for each snapshot, in their order.</summary>
public sealed record Profile
{
    /// <summary>Makes a profile.</summary>
    /// <param name="name">The name that loads, plants, lines and stores use.</param>
    /// <param name="values">The factors.</param>
    public Profile(string name, IEnumerable<double> values)
    {
        (Name, Factors) = (name, [.. values]);
        (Least, Most) = Factors.Length == 0 ? (0, 0) : (Factors.Min(), Factors.Max());
    }

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>The factors.</summary>
    public IReadOnlyList<double> Values => Factors.AsReadOnly();

    internal double[] Factors { get; }

    internal double Least { get; }

    internal double Most { get; }

    /// <summary>Whether the names and all the factors are equal.</summary>
    /// <param name="other">The other profile.</param>
    public bool Equals(Profile? other) => other?.Name == Name && Factors.AsSpan().SequenceEqual(other?.Factors);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Factors.Length, Least, Most);

    /// <summary>The name, the length and the range.</summary>
    public override string ToString() =>
        $"{Name}: {Words.Count(Factors.Length, "value")} from {Words.Number(Least)} to {Words.Number(Most)}";
}
