namespace Dispatch.Core.Model.Results;

/// <summary>How far a job has come.</summary>
/// <param name="Fraction">From 0 to 1: the share of its work that is done, or of its time limit that is used, whichever is more.</param>
/// <param name="BestCost">The objective of the best schedule so far.</param>
/// <param name="LowerBound">The best proven bound so far.</param>
public sealed record JobProgress(double Fraction, double? BestCost, double? LowerBound);
