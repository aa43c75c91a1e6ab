using System.Numerics;
using Hgf.Contraction;

namespace Hgf.Grids;

/// <summary>Applies <see cref="ResamplingModes"/> in one precision. It writes nothing if the values are refused.</summary>
internal sealed class ResamplingPlan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>From this many values for each result on, scanning and copying the results beats scanning the values.</summary>
    private const int ValuesPerResult = 4;

    private readonly ContractionPlan<T>? _moves;
    private readonly ContractionPlan<T> _modes;
    private readonly PeriodicEnds _ends;
    private readonly bool _scansResults;

    public ResamplingPlan(ResamplingModes modes, PeriodicEnds ends)
    {
        _moves = modes.Moves is null ? null : new(modes.Moves);
        _modes = new(modes.Modes, modes.IsFolded);
        _ends = ends;
        _scansResults = _moves is null && _modes.InputLength / ValuesPerResult >= _modes.OutputLength
            && modes.Modes.All(mode => mode.UsesEveryColumn());
    }

    /// <exception cref="ArgumentException">A value is not finite, or values a period apart differ.</exception>
    public void Apply(ReadOnlySpan<T> values, Span<T> destination, in ExecutionOptions execution)
    {
        if (_scansResults)
        {
            ApplyThenScan(values, destination, execution);
            return;
        }

        Require.Finite(values, execution, nameof(values));
        _ends.RequireSame(values, nameof(values));
        if (_moves is null)
        {
            _modes.Apply(values, destination, execution);
            return;
        }

        using var moved = new Scratch<T>(_moves.OutputLength);
        double share = _moves.Flops / (_moves.Flops + _modes.Flops);
        _moves.Apply(values, moved.Span, execution.Part(0, share));
        _modes.Apply(moved.Span, destination, execution.Part(share, 1));
    }

    /// <summary>Every value enters some result, and no sum with a NaN or an infinity in it is finite.</summary>
    private void ApplyThenScan(ReadOnlySpan<T> values, Span<T> destination, in ExecutionOptions execution)
    {
        using var results = new Scratch<T>(destination.Length);
        _modes.Apply(values, results.Span, execution);
        if (!FiniteScan.Passes<T>(results.Span, execution))
        {
            Require.Finite(values, execution, nameof(values));
        }

        _ends.RequireSame(values, nameof(values));
        results.Span.CopyTo(destination);
    }
}
