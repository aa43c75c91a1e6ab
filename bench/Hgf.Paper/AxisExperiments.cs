namespace Hgf.Paper;

/// <summary>The experiments in one dimension.</summary>
internal static class AxisExperiments
{
    public static void Table()
    {
        int[] counts = [10, 20, 25, 30];
        Markdown.Table(
            "L2 error of f₂ at ε = 0.1 and γ = 1, with M = N + J terms",
            ["J", .. counts.Select(count => $"N = {count}")],
            ((int[])[0, 1, 2, 3, 4, 5, 30]).Select(terms => (string[])[$"{terms}", .. counts.Select(count =>
                $"{new AxisProblem(F2, GridAxis.Chebyshev(-4, 4, count)).Error(new() { Epsilon = 0.1, ExtraTerms = terms, Gamma = 1 }):0.00000000e0}")]));
    }

    public static void ErrorAgainstEpsilon(string folder)
    {
        Draw("f₁", "epsilon-f1", F1, halfWidth: 1, largest: 2);
        Draw("f₂", "epsilon-f2", F2, halfWidth: 4, largest: 1);

        void Draw(string name, string file, Func<double, double> function, double halfWidth, double largest)
        {
            var problem = new AxisProblem(function, GridAxis.Chebyshev(-halfWidth, halfWidth, 30));
            double[] epsilons = [.. Enumerable.Range(0, 13).Select(k => 0.01 * Math.Pow(largest / 0.01, k / 12.0))];
            new Figure($"{name} on 30 Chebyshev nodes", "ε", "L2 error", epsilons, isLogX: true)
                .Add("HermiteGF", epsilon => problem.Error(new() { Epsilon = epsilon, Method = InterpolationMethod.HermiteGF }))
                .Add("HermiteGF-QR", epsilon => problem.Error(new() { Epsilon = epsilon, Method = InterpolationMethod.HermiteGFQR }))
                .Add("direct, double-double", epsilon => problem.Error(new() { Epsilon = epsilon, Method = InterpolationMethod.Direct }))
                .Add("direct, double", problem.PlainDirectError)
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

            errors.Add("Hgf", count => Problem(frequency, count).Error(new() { Epsilon = 0.1, Method = InterpolationMethod.HermiteGF }))
                .Publish(folder, $"conditioning-cos{frequency}");
        }

        static AxisProblem Problem(int frequency, double count) => new(x => Math.Cos(frequency * x * x), GridAxis.Chebyshev(-1, 1, (int)count));
    }

    public static void UniformNodes(string folder)
    {
        static double F(double x) => Math.Sin(2 * x) + Math.Cos(4 * x) + (1 / (2 + x));
        static AxisProblem Uniform(double count) => new(F, GridAxis.Uniform(-1, 1, (int)count));
        new Figure("sin 2x + cos 4x + 1/(2+x) at ε = 0.1", "N", "L2 error", [.. Enumerable.Range(2, 14).Select(k => 4.0 * k)])
            .Add("uniform, solve", count => Uniform(count).PlainHermiteError(0.1, 3))
            .Add("uniform, Hgf", count => Uniform(count).Error(new() { Epsilon = 0.1 }))
            .Add("Chebyshev, Hgf", count => new AxisProblem(F, GridAxis.Chebyshev(-1, 1, (int)count)).Error(new() { Epsilon = 0.1 }))
            .Publish(folder, "uniform");
    }

    private static double F1(double x) => (Math.Exp(x) * double.SinPi(2 * x)) + (1 / ((x * x) + 1));

    private static double F2(double x) => Math.Sin(x / 2) - (2 * Math.Cos(x)) + (4 * double.SinPi(x));
}
