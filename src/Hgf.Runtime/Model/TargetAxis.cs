namespace Hgf;

/// <summary>The coordinates of one axis of a target grid, after the policy for outside points.</summary>
internal sealed class TargetAxis
{
    private readonly Domain.Outcome[] _outcomes;

    public TargetAxis(Domain domain, int axis, ReadOnlySpan<double> nodes, int order)
    {
        Coordinates = nodes.ToArray();
        _outcomes = new Domain.Outcome[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            _outcomes[i] = domain.Place(axis, ref Coordinates[i], order);
            IsAllComputed &= _outcomes[i] == Domain.Outcome.Computed;
        }
    }

    /// <summary>Where to evaluate the interpolant.</summary>
    public double[] Coordinates { get; }

    /// <summary>Whether <see cref="Overwrite"/> has nothing to do along this axis.</summary>
    public bool IsAllComputed { get; } = true;

    /// <summary>Replaces the results that the policy decides. One policy never asks for both zeros and NaNs.</summary>
    public static void Overwrite<T>(TargetAxis[] axes, Span<T> results)
        where T : System.Numerics.IFloatingPointIeee754<T>
    {
        int run = results.Length;
        foreach (TargetAxis axis in axes)
        {
            int count = axis._outcomes.Length;
            run /= Math.Max(1, count);
            for (int block = 0; !axis.IsAllComputed && block < results.Length / run; block++)
            {
                if (axis._outcomes[block % count] is not Domain.Outcome.Computed and var outcome)
                {
                    results.Slice(block * run, run).Fill(outcome == Domain.Outcome.NaN ? T.NaN : T.Zero);
                }
            }
        }
    }
}
