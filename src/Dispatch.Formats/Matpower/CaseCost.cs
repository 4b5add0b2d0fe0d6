using Dispatch.Core.Model.Costs;
using Point = (double Mw, double CostPerHour);

namespace Dispatch.Formats.Matpower;

/// <summary>What a row of mpc.gencost comes to: a polynomial, an offer, or the end of a sentence that says what is wrong with it.</summary>
internal sealed record CaseCost(QuadraticCost? Polynomial = null, Offer? Offer = null, string? Problem = null, bool IsStraightened = false)
{
    private const int Model = 0, Count = 3, FirstValue = 4;
    private const int PiecewiseLinear = 1, PolynomialModel = 2;

    /// <summary>A point that lies above its neighbours' chord by less than this part of their cost was put there by rounding.</summary>
    private const double RoundingFraction = 1e-6;

    public static CaseCost Read(ReadOnlySpan<double> row, double minMw, double maxMw)
    {
        if (row.Length < FirstValue || row[Model] is not (PiecewiseLinear or PolynomialModel))
        {
            return new(Problem: "must begin with its model (1 for points, 2 for a polynomial), start-up cost, shut-down cost and count.");
        }

        var needed = row[Count] * (row[Model] == PiecewiseLinear ? 2 : 1);
        if (!double.IsInteger(row[Count]) || needed < 0 || needed > row.Length - FirstValue
            || Array.Exists(row.Slice(FirstValue, (int)needed).ToArray(), value => !double.IsFinite(value)))
        {
            return new(Problem: $"has a count of {row[Count]}, but {needed} finite numbers do not follow it.");
        }

        var values = row.Slice(FirstValue, (int)needed);
        return row[Model] == PiecewiseLinear ? FromPoints(values, minMw, maxMw) : FromCoefficients(values);
    }

    /// <summary>Coefficients run from the highest order down.</summary>
    private static CaseCost FromCoefficients(ReadOnlySpan<double> coefficients) => coefficients.TrimStart(0.0) switch
    {
        [] => new(new QuadraticCost()),
        [var constant] => new(new QuadraticCost { Constant = constant }),
        [var linear, var constant] => new(new QuadraticCost { Linear = linear, Constant = constant }),
        [var quadratic, var linear, var constant] => new(new QuadraticCost { Quadratic = quadratic, Linear = linear, Constant = constant }),
        var higher =>
            new(Problem: $"is a polynomial of degree {higher.Length - 1}, and the highest is 2. MATPOWER's poly2pwl turns it into points."),
    };

    private static CaseCost FromPoints(ReadOnlySpan<double> values, double minMw, double maxMw)
    {
        List<Point> points = [];
        var straightened = false;
        for (var i = 0; i < values.Length; i += 2)
        {
            Point point = (values[i], values[i + 1]);
            if (points.Count > 0 && point == points[^1])
            {
                continue;
            }

            if (points.Count > 0 && point.Mw <= points[^1].Mw)
            {
                return new(Problem: $"must list its points by rising MW, but {point.Mw} follows {points[^1].Mw}.");
            }

            while (points.Count > 1 && IsLiftedByRounding(points[^2], points[^1], point))
            {
                points.RemoveAt(points.Count - 1);
                straightened = true;
            }

            points.Add(point);
        }

        return points switch
        {
            [var only] when !(minMw < maxMw) => new(new QuadraticCost { Constant = only.CostPerHour }),
            [] or [_] => new(Problem: "needs at least two different points."),
            _ => Between(points, minMw, maxMw) with { IsStraightened = straightened },
        };
    }

    /// <summary>Left in, such a point would make a convex problem non-convex for the sake of a millionth.</summary>
    private static bool IsLiftedByRounding(Point before, Point point, Point after)
    {
        var lift = (Slope(before, point) - Slope(before, after)) * (point.Mw - before.Mw);
        return Slope(before, point) > Slope(point, after)
            && lift <= RoundingFraction * Math.Max(Math.Abs(before.CostPerHour), Math.Abs(after.CostPerHour));
    }

    /// <summary>The curve from minMw to maxMw, with its first and last segments extended past the points.</summary>
    private static CaseCost Between(List<Point> points, double minMw, double maxMw)
    {
        var segment = 0;
        while (segment < points.Count - 2 && points[segment + 1].Mw <= minMw)
        {
            segment++;
        }

        var firstPrice = Slope(points[segment], points[segment + 1]);
        var costAtMin = points[segment].CostPerHour + (firstPrice * (minMw - points[segment].Mw));
        if (!(minMw < maxMw))
        {
            return new(new QuadraticCost { Linear = firstPrice, Constant = costAtMin - (firstPrice * minMw) });
        }

        List<OfferBand> bands = [];
        for (var toMw = minMw; toMw < maxMw; segment++)
        {
            toMw = segment == points.Count - 2 ? maxMw : Math.Min(maxMw, points[segment + 1].Mw);
            bands.Add(new OfferBand { ToMw = toMw, PricePerMwh = Slope(points[segment], points[segment + 1]) });
        }

        return new(Offer: new Offer { CostPerHourAtMin = costAtMin, Bands = bands });
    }

    private static double Slope(Point from, Point to) => (to.CostPerHour - from.CostPerHour) / (to.Mw - from.Mw);
}
