namespace Hgf.Paper;

/// <summary>The experiments in one dimension.</summary>
internal static class AxisExperiments
{
    public static void Table()
    {
        int[] counts = [10, 20, 25, 30];
        int[] rows = [0, 1, 2, 3, 4, 5, 30];
        Markdown.Table(
            "L2 error of f₂ at ε = 0.1 and γ = 1, with M = N + J terms",
            ["J", .. counts.Select(count => $"N = {count}")],
            rows.Select(terms => counts.Select(count => Cell(count, terms)).Prepend($"{terms}").ToArray()));

        static string Cell(int count, int terms) =>
            $"{Chebyshev(F2, count, 4).Error(new() { Epsilon = 0.1, ExtraTerms = terms, Gamma = 1 }):0.00000000e0}";
    }

    public static void ErrorAgainstEpsilon(string folder)
    {
        Draw("f₁", "epsilon-f1", F1, halfWidth: 1, largest: 2);
        Draw("f₂", "epsilon-f2", F2, halfWidth: 4, largest: 1);

        void Draw(string name, string file, Func<double, double> function, double halfWidth, double largest)
        {
            AxisProblem problem = Chebyshev(function, 30, halfWidth);
            double[] epsilons = [.. Enumerable.Range(0, 13).Select(k => 0.01 * Math.Pow(largest / 0.01, k / 12.0))];
            new Figure($"{name} on 30 Chebyshev nodes", "ε", "L2 error", epsilons, isLogX: true)
                .Add("HermiteGF", epsilon => problem.Error(By(InterpolationMethod.HermiteGF, epsilon)))
                .Add("HermiteGF-QR", epsilon => problem.Error(By(InterpolationMethod.HermiteGFQR, epsilon)))
                .Add("direct, 104 bits", epsilon => problem.Error(By(InterpolationMethod.Direct, epsilon)))
                .Add("direct, 53 bits", problem.PlainDirectError)
                .Publish(folder, file);
        }
    }

    public static void Conditioning(string folder)
    {
        double[] counts = [.. Enumerable.Range(1, 12).Select(k => 5.0 * k)];
        var conditions = new Figure("The Hermite matrix at ε = 0.1", "N", "condition number", counts);
        foreach (int gamma in Enumerable.Range(1, 5))
        {
            conditions.Add($"γL = {gamma}", count => Problem(1, count).HermiteCondition(0.1, gamma));
        }

        conditions.Publish(folder, "conditioning");
        foreach (int frequency in (int[])[1, 2, 4])
        {
            var errors = new Figure($"cos {(frequency > 1 ? frequency : null)}x² at ε = 0.1", "N", "L2 error", counts);
            foreach (int gamma in Enumerable.Range(1, 5))
            {
                errors.Add($"solve, γL = {gamma}", count => Problem(frequency, count).PlainHermiteError(0.1, gamma));
            }

            errors.Add("Hgf", count => Problem(frequency, count).Error(By(InterpolationMethod.HermiteGF, 0.1)))
                .Publish(folder, $"conditioning-cos{frequency}");
        }

        static AxisProblem Problem(int frequency, double count) => Chebyshev(x => Math.Cos(frequency * x * x), count);
    }

    public static void UniformNodes(string folder)
    {
        static double F(double x) => Math.Sin(2 * x) + Math.Cos(4 * x) + (1 / (2 + x));
        static AxisProblem Uniform(double count) => new(F, GridAxis.Uniform(-1, 1, (int)count));
        new Figure("sin 2x + cos 4x + 1/(2+x) at ε = 0.1", "N", "L2 error", [.. Enumerable.Range(2, 14).Select(k => 4.0 * k)])
            .Add("uniform, solve", count => Uniform(count).PlainHermiteError(0.1, 3))
            .Add("uniform, Hgf", count => Uniform(count).Error(new() { Epsilon = 0.1 }))
            .Add("Chebyshev, Hgf", count => Chebyshev(F, count).Error(new() { Epsilon = 0.1 }))
            .Publish(folder, "uniform");
    }

    private static AxisProblem Chebyshev(Func<double, double> function, double count, double halfWidth = 1) =>
        new(function, GridAxis.Chebyshev(-halfWidth, halfWidth, (int)count));

    private static InterpolationOptions By(InterpolationMethod method, double epsilon) =>
        new() { Epsilon = epsilon, Method = method };

    private static double F1(double x) => (Math.Exp(x) * double.SinPi(2 * x)) + (1 / ((x * x) + 1));

    private static double F2(double x) => Math.Sin(x / 2) - (2 * Math.Cos(x)) + (4 * double.SinPi(x));
}
