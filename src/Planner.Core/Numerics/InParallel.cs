namespace Planner.Engine.Numerics;

/// <summary>Parallel work whose result does not depend on the number of threads.</summary>
internal static class InParallel
{
    /// <summary>Runs each piece of work on a thread of its own.</summary>
    public static void Do(params Action[] pieces) =>
        Map(
            pieces,
            pieces.Length,
            piece =>
            {
                piece();
                return 0;
            }
        );

    /// <summary>Maps the items in order. An error comes out as itself, not wrapped.</summary>
    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, int threads, Func<T, TResult> map)
    {
        if (threads == 1 || items.Count == 1)
        {
            return [.. items.Select(map)];
        }

        var results = new TResult[items.Count];
        try
        {
            Parallel.For(
                0,
                items.Count,
                new() { MaxDegreeOfParallelism = threads },
                index => results[index] = map(items[index])
            );
        }
        catch (AggregateException errors)
        {
            var first =
                errors.InnerExceptions.FirstOrDefault(error => error is not OperationCanceledException)
                ?? errors.InnerExceptions[0];
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(first);
        }

        return results;
    }
}
