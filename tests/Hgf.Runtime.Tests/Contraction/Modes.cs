using Hgf.Contraction;

namespace Hgf.Runtime.Tests.Contraction;

/// <summary>Random mode matrices of each structure, and the plain loop that applies them.</summary>
internal static class Modes
{
    public static ModeMatrix Any(Random random, int points, int nodes) => random.Next(7) switch
    {
        0 => ModeMatrix.Identity(nodes),
        1 => Banded(random, points, nodes, random.Next(nodes + 1), shuffled: false),
        2 => Banded(random, points, nodes, random.Next(nodes + 1), shuffled: true),
        3 or 4 => Centrosymmetric(random, points, nodes),
        _ => Dense(random, points, nodes),
    };

    public static ModeMatrix Dense(Random random, int points, int nodes) =>
        ModeMatrix.Dense(points, nodes, Weights(random, points * nodes, nodes));

    public static ModeMatrix Centrosymmetric(Random random, int points, int nodes) =>
        Centrosymmetric(random, points, nodes, isScaled: random.Next(2) == 0);

    public static ModeMatrix Centrosymmetric(Random random, int points, int nodes, bool isScaled)
    {
        double[] weights = Weights(random, points * nodes, nodes);
        var matrix = ModeMatrix.Dense(points, nodes, [.. weights.Select((_, i) => weights[Math.Min(i, weights.Length - 1 - i)])]);
        return isScaled && ModeStructure.Of(matrix).IsMirrored ? matrix.WithScales(random.NextSigned(points)) : matrix;
    }

    public static ModeMatrix Banded(Random random, int points, int nodes, int run, bool shuffled)
    {
        bool border = random.Next(2) == 0;
        ModeRow[] rows = [.. Enumerable.Range(0, points).Select(i => new ModeRow(
            (int)((long)i * (nodes - run + 1) / points),
            Weights(random, Math.Max(0, run - random.Next(2)), run),
            border ? random.NextDouble() / 2 : 0,
            border ? random.NextDouble() / 2 : 0))];
        if (shuffled)
        {
            random.Shuffle(rows);
        }

        return new(nodes, rows);
    }

    public static double[] Apply(ModeMatrix[] modes, double[] values)
    {
        int outer = 1;
        foreach (ModeMatrix mode in modes)
        {
            int inner = values.Length / outer / mode.Columns;
            double[] next = new double[outer * mode.Rows * inner];
            for (int n = 0; n < next.Length; n++)
            {
                ModeRow row = mode[n / inner % mode.Rows];
                ReadOnlySpan<double> run = row.Run.Span;
                int line = (n / inner / mode.Rows * mode.Columns * inner) + (n % inner);
                double sum = (row.Head * values[line]) + (row.Tail * values[line + ((mode.Columns - 1) * inner)]);
                for (int k = 0; k < run.Length; k++)
                {
                    sum += run[k] * values[line + ((row.First + k) * inner)];
                }

                next[n] = sum * (mode.Scales?[n / inner % mode.Rows] ?? 1);
            }

            (values, outer) = (next, outer * mode.Rows);
        }

        return values;
    }

    // Scaled so that a mode keeps the size of its input, and one tolerance serves every shape.
    private static double[] Weights(Random random, int count, int terms) =>
        [.. random.NextSigned(count).Select(weight => weight * Math.Sqrt(3.0 / terms))];
}
