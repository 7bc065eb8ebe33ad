namespace Planner;

/// <summary>An error whose message is meant for the user: bad input, bad options or a case with no plan.</summary>
public class PlannerException : Exception
{
    /// <summary>Creates the error.</summary>
    /// <param name="message">What is wrong and, where known, what would be right.</param>
    /// <param name="innerException">The cause, if it was another error.</param>
    public PlannerException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}
