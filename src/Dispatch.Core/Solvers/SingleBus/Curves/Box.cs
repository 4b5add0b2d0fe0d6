namespace Dispatch.Core.Solvers.SingleBus.Curves;

/// <summary>The fleet with each unit held to a part of its range: one node of the search.</summary>
internal sealed class Box
{
    private readonly Fleet fleet;
    private readonly (int Start, int Count)[] spans;
    private readonly KnownResponse[] known;

    /// <summary>
    /// Laid out as the fleet's ranges are. It is copied only once a unit is narrowed, which a convex problem never needs.
    /// </summary>
    private OperatingRange[]? narrowed;

    public Box(Fleet fleet)
    {
        this.fleet = fleet;
        LowMw = [.. fleet.LowMw];
        HighMw = [.. fleet.HighMw];
        spans = new (int, int)[fleet.Count];
        known = new KnownResponse[fleet.Count];
        for (var i = 0; i < fleet.Count; i++)
        {
            spans[i] = (fleet.StartOf(i), fleet[i].Length);
            known[i] = KnownResponse.None;
        }
    }

    public double[] LowMw { get; }

    public double[] HighMw { get; }

    public ReadOnlySpan<OperatingRange> this[int unit] => (narrowed ?? fleet.Ranges).Slice(spans[unit].Start, spans[unit].Count);

    /// <summary>Holds a unit between two of its allowed outputs.</summary>
    public void Hold(int unit, double lowMw, double highMw)
    {
        if (lowMw == LowMw[unit] && highMw == HighMw[unit])
        {
            return;
        }

        narrowed ??= fleet.Ranges.ToArray();
        var start = fleet.StartOf(unit);
        var count = 0;
        foreach (ref readonly var range in fleet[unit])
        {
            var fromMw = Math.Max(range.FromMw, lowMw);
            var toMw = Math.Min(range.ToMw, highMw);
            var continuesLast = count > 0 && narrowed[start + count - 1].ToMw == fromMw;
            if (fromMw > toMw || (continuesLast && fromMw == toMw))
            {
                continue;
            }

            count -= continuesLast && narrowed[start + count - 1].FromMw == fromMw ? 1 : 0;
            narrowed[start + count++] = range.Cut(fromMw, toMw);
        }

        LowMw[unit] = lowMw;
        HighMw[unit] = highMw;
        spans[unit] = (start, count);
        known[unit] = KnownResponse.None;
    }

    /// <summary>
    /// The best response to a plain price. It never falls as the price rises, so one seen at two prices holds between them.
    /// </summary>
    public Response ResponseTo(int unit, double price)
    {
        ref var last = ref known[unit];
        return price >= last.FromPrice && price <= last.ToPrice ? last.Response : Learn(unit, price);
    }

    private Response Learn(int unit, double price)
    {
        ref var last = ref known[unit];
        var response = new BestResponse(price, 0).Of(this[unit]);
        last = response.OutputMw == last.Response.OutputMw
            ? new KnownResponse(Math.Min(last.FromPrice, price), Math.Max(last.ToPrice, price), response)
            : new KnownResponse(price, price, response);
        return response;
    }

    private readonly record struct KnownResponse(double FromPrice, double ToPrice, Response Response)
    {
        public static KnownResponse None => new(double.PositiveInfinity, double.NegativeInfinity, default);
    }
}
