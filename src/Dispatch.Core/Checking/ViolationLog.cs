using Dispatch.Core.Model;
using Dispatch.Core.Model.Costs;
using Dispatch.Core.Model.Results;

namespace Dispatch.Core.Checking;

/// <summary>Collects a schedule's violations, and charges those that the request priced.</summary>
internal sealed class ViolationLog(Scenario scenario)
{
    private readonly List<Violation> listed = [];

    public PenaltyPrices Prices { get; } = scenario.Request.PenaltyPrices ?? new PenaltyPrices();

    public double PenaltyCost { get; private set; }

    /// <summary>The first violation that no price excuses.</summary>
    public Violation? FirstUnpriced { get; private set; }

    /// <summary>How many violations were charged but not listed, past <see cref="Limits.ListedFindings"/>.</summary>
    public long UnlistedCount { get; private set; }

    /// <summary>True for NaN too, so that a broken number cannot pass.</summary>
    public static bool Exceeds(double excessMw) => !(excessMw <= Tolerances.FeasibilityMw);

    /// <param name="pricePerMwh">Null for a hard constraint.</param>
    public void Add(int interval, ConstraintKind kind, string[] elements, double amountMw, string message, double? pricePerMwh = null)
    {
        var violation = new Violation(interval, kind, elements, amountMw, message);
        if (pricePerMwh is { } price && double.IsFinite(amountMw))
        {
            PenaltyCost += price * amountMw * scenario.IntervalHours;
        }
        else
        {
            FirstUnpriced ??= violation;
        }

        if (listed.Count < Limits.ListedFindings)
        {
            listed.Add(violation);
        }
        else
        {
            UnlistedCount++;
        }
    }

    public IReadOnlyList<Violation> InOrderOfTime() => listed.Count == 0 ? [] : [.. listed.OrderBy(violation => violation.Interval)];
}
