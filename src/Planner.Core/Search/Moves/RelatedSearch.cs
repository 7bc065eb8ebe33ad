using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>The same search on an easier problem, whose results serve this one.</summary>
internal abstract class RelatedSearch(SearchState state) : IMove, IDisposable
{
    private SearchLoop? loop;

    public abstract double Share { get; }

    public virtual bool IsBound => false;

    public bool IsOpening => true;

    public virtual bool NeedsPlan => false;

    public bool IsSpent { get; private set; }

    protected SearchState State { get; } = state;

    public abstract bool Supports(Problem problem);

    public double Run(double due, CancellationToken token)
    {
        if (loop is not null && IsStale(token))
        {
            loop.Dispose();
            loop = null;
        }

        loop ??= Begin(token) is { } inner ? new(inner, Takes) : null;
        try
        {
            return loop is null || IsOutdone(loop.State) ? 0 : Advance(loop, due, token);
        }
        finally
        {
            IsSpent = loop?.IsOver != false || IsOutdone(loop.State);
            if (loop is not null && !token.IsCancellationRequested)
            {
                Adopt(loop.State, token);
            }
        }
    }

    public void Dispose() => loop?.Dispose();

    /// <summary>Null if the other problem has no plan.</summary>
    protected abstract SearchState? Begin(CancellationToken token);

    protected abstract void Adopt(SearchState inner, CancellationToken token);

    /// <summary>Whether the other problem is to be made anew.</summary>
    protected virtual bool IsStale(CancellationToken token) => false;

    /// <summary>Whether the other problem has nothing more to give.</summary>
    protected virtual bool IsOutdone(SearchState inner) => false;

    protected virtual bool Takes(IMove move) => true;

    protected virtual double Advance(SearchLoop inner, double due, CancellationToken token) =>
        inner.Advance(due, token);
}
