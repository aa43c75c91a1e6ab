namespace Hgf.Paper;

/// <summary>A function to interpolate on an axis, with the paper's measure of the error.</summary>
internal sealed class AxisProblem(Func<double, double> function, GridAxis nodes)
{
    private readonly GridAxis _points = GridAxis.Uniform(nodes.Min, nodes.Max, 100);

    /// <summary>The L2 error of the library.</summary>
    public double Error(InterpolationOptions options) =>
        Error(GridResampler.Create(new(nodes), new(_points), options).Apply(Values(nodes)));

    /// <summary>The L2 error of a plain solve in doubles with the Gaussians themselves.</summary>
    public double PlainDirectError(double epsilon) =>
        SolveError(x => [.. nodes.Nodes.ToArray().Select(centre => Math.Exp(-Math.Pow(epsilon * (x - centre), 2)))]);

    /// <summary>The L2 error of HermiteGF as the paper computes it: a solve in doubles with the Hermite functions.</summary>
    public double PlainHermiteError(double epsilon, double gamma) => SolveError(x => Hermite(x, epsilon, gamma));

    /// <summary>The condition number of that solve, in the 1-norm.</summary>
    public double HermiteCondition(double epsilon, double gamma) => Factor(x => Hermite(x, epsilon, gamma)).EstimateCondition();

    private double[] Values(GridAxis axis) => [.. axis.Nodes.ToArray().Select(function)];

    /// <summary>The square root of the trapezoid rule over the squared errors.</summary>
    private double Error(double[] results)
    {
        double[] squares = [.. results.Zip(Values(_points), (a, b) => (a - b) * (a - b))];
        return Math.Sqrt((_points[1] - _points[0]) * (squares.Sum() - ((squares[0] + squares[^1]) / 2)));
    }

    private LUDecomposition Factor(Func<double, double[]> basis) =>
        LUDecomposition.Factor([.. nodes.Nodes.ToArray().SelectMany(basis)], nodes.Count);

    private double SolveError(Func<double, double[]> basis)
    {
        if (Factor(basis) is not { IsSingular: false } factors)
        {
            return double.NaN;
        }

        double[] coefficients = factors.Solve(Values(nodes));
        return Error([.. _points.Nodes.ToArray().Select(x => basis(x).Zip(coefficients, (h, c) => h * c).Sum())]);
    }

    /// <summary>H_n(x) = h_n(γx) exp(-ε²x²) / √(2ⁿ n!), one for each node.</summary>
    private double[] Hermite(double x, double epsilon, double gamma)
    {
        double[] h = new double[nodes.Count];
        h[0] = Math.Exp(-epsilon * epsilon * x * x);
        for (int n = 0; n + 1 < h.Length; n++)
        {
            h[n + 1] = (Math.Sqrt(2.0 / (n + 1)) * gamma * x * h[n]) - (n > 0 ? Math.Sqrt(n / (n + 1.0)) * h[n - 1] : 0);
        }

        return h;
    }
}
