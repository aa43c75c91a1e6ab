using System.Numerics;
using System.Numerics.Tensors;
using Hgf.Axes;
using Hgf.Grids;

namespace Hgf;

/// <summary>
/// A plan that carries values from one grid to another: build it once, and apply it to any number of fields.
/// It is immutable and safe to share between threads.
/// </summary>
public sealed class GridResampler
{
    private readonly TargetAxis[] _targets;
    private readonly bool _isAllComputed;
    private readonly ResamplingPlan<double> _doublePlan;
    private readonly Lazy<ResamplingPlan<float>> _singlePlan;
    private readonly LazyReport _report;
    private readonly ExecutionOptions _reporting;
    private readonly string _valuesMeaning;
    private readonly string _destinationMeaning;

    private GridResampler(TensorGrid from, TensorGrid to, InterpolationOptions options, ExecutionOptions execution)
    {
        From = from;
        To = to;
        _valuesMeaning = $"one for each node of the {from} grid";
        _destinationMeaning = $"one for each point of the {to} grid";
        Domain domain = GridSetup.Domain(from, options);
        domain.CheckGrid(to, nameof(to));
        Require.ArrayLength(from.Count, "Resample a part of the grid.", nameof(from));
        Require.ArrayLength(to.Count, Interpolant.UseSlabs, nameof(to));

        var ends = new PeriodicEnds(from, domain);
        var search = new BasisSearch(ends.Frames, domain, options);
        CardinalBasis[] bases = search.WithoutData(from, execution);
        _targets = new TargetAxis[bases.Length];
        var weights = new CardinalWeights[bases.Length];
        for (int axis = 0; axis < bases.Length; axis++)
        {
            _targets[axis] = new(domain, axis, to.Axes[axis].Nodes, 0);
            weights[axis] = new(ends.Frames[axis], bases[axis], GridSetup.Trend(options));
        }

        _isAllComputed = _targets.All(target => target.IsAllComputed);
        double[][] points = Array.ConvertAll(_targets, target => target.Coordinates);
        var modes = ResamplingModes.Create(from, weights, points, options, execution);
        _doublePlan = new(modes, ends);
        _singlePlan = new(() => new(modes, ends));
        var noData = new GridData(ends.Frames, []);
        _reporting = new() { MaxThreads = execution.MaxThreads };
        _report = new(run => new GridReport(noData, domain, options).Interpolating([new(bases, [])], search, run));
        execution.Checkpoint(1);
    }

    /// <summary>The grid that the values are on.</summary>
    public TensorGrid From { get; }

    /// <summary>The grid that the results are on.</summary>
    public TensorGrid To { get; }

    /// <summary>What the plan chose, how much it amplifies errors, and any warnings.</summary>
    public FitReport Report => _report.Get(_reporting);

    /// <summary>Builds a plan.</summary>
    /// <remarks>
    /// A plan sees no data. By default an axis takes the polynomial if that amplifies errors at most 8 times, flat Gaussians if
    /// it is uniform and periodic, and otherwise the cubic spline. To choose a Gaussian by a typical field instead, fit a
    /// <see cref="GridInterpolant"/> and pass on its report's epsilon and trend.
    /// </remarks>
    /// <param name="from">The grid that the values are on.</param>
    /// <param name="to">The grid that the results are on.</param>
    /// <param name="options">What to fit. Smoothing is not offered.</param>
    /// <param name="execution">Threads, cancellation and progress.</param>
    /// <exception cref="ArgumentException">
    /// The grids differ in dimension or are larger than an array, the options do not suit, or <paramref name="to"/>
    /// reaches outside <paramref name="from"/> under <see cref="OutsidePolicy.Error"/>.
    /// </exception>
    public static GridResampler Create(
        TensorGrid from, TensorGrid to, InterpolationOptions? options = null, ExecutionOptions execution = default)
    {
        ArgumentNullException.ThrowIfNull(from);
        return new(from, to, GridSetup.CheckWithoutData(from, options), execution);
    }

    /// <summary>Resamples one field. On one thread, repeated calls allocate nothing.</summary>
    /// <param name="values">The values on <see cref="From"/>, row-major.</param>
    /// <param name="destination">Receives the values on <see cref="To"/>. Must not overlap <paramref name="values"/>.</param>
    /// <param name="execution">Threads, cancellation and progress.</param>
    /// <exception cref="ArgumentException">
    /// A size is wrong, a value is not finite, or values a period apart differ. Nothing has been written.
    /// </exception>
    public void Apply(ReadOnlySpan<double> values, Span<double> destination, ExecutionOptions execution = default) =>
        Apply(_doublePlan, values, destination, execution);

    /// <summary>Resamples one field in single precision, with the weights rounded from double.</summary>
    /// <inheritdoc cref="Apply(ReadOnlySpan{double}, Span{double}, ExecutionOptions)"/>
    public void Apply(ReadOnlySpan<float> values, Span<float> destination, ExecutionOptions execution = default) =>
        Apply(_singlePlan.Value, values, destination, execution);

    /// <summary>Resamples one field into a new array.</summary>
    /// <inheritdoc cref="Apply(ReadOnlySpan{double}, Span{double}, ExecutionOptions)"/>
    public double[] Apply(ReadOnlySpan<double> values, ExecutionOptions execution = default)
    {
        double[] destination = GC.AllocateUninitializedArray<double>((int)To.Count);
        Apply(values, destination, execution);
        return destination;
    }

    /// <summary>Resamples one field between tensors with the shapes of the grids. Strided ones go through a copy.</summary>
    /// <inheritdoc cref="Apply(ReadOnlySpan{double}, Span{double}, ExecutionOptions)"/>
    public void Apply(
        in ReadOnlyTensorSpan<double> values, in TensorSpan<double> destination, ExecutionOptions execution = default)
    {
        TensorShapes.Check(values.Lengths, From, 1, nameof(values));
        TensorShapes.Check(destination.Lengths, To, 1, nameof(destination));
        Span<double> flat = TensorShapes.Writable(destination, (int)To.Count);
        Apply(TensorShapes.Readable(values, (int)From.Count), flat, execution);
        TensorShapes.WriteBack(flat, destination);
    }

    private void Apply<T>(ResamplingPlan<T> plan, ReadOnlySpan<T> values, Span<T> destination, in ExecutionOptions execution)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Require.Length(values.Length, From.Count, _valuesMeaning, nameof(values));
        Require.Length(destination.Length, To.Count, _destinationMeaning, nameof(destination));
        Require.Apart(values, destination, nameof(destination));
        plan.Apply(values, destination, execution);
        if (!_isAllComputed)
        {
            TargetAxis.Overwrite(_targets, destination);
        }
    }
}
