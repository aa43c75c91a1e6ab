using System.Numerics;

namespace Hgf.Contraction;

/// <summary>
/// Applies one matrix along each axis of a row-major tensor of <see cref="double"/> or <see cref="float"/>: the validated
/// entry to the generated drivers. It is immutable, and its results do not depend on the thread count.
/// </summary>
internal sealed class ContractionPlan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// The input is folded at the start if the last mode would otherwise fold this many times as many lines. On several threads
    /// the folded input must then travel between cores: 35³ to 53³, at 2.3, lost 7%, and 20³ to 53³, at 7, gained 3%.
    /// </summary>
    private const int MinFoldSaving = 2, MinSharedFoldSaving = 4;

    private readonly Stage<T> _first;

    /// <summary>The length of the input's lines if they are folded at the start, or else zero.</summary>
    private readonly int _nodesToFold;

    /// <summary>The leading modes that only copy are no stages: the input is this many slices instead.</summary>
    private readonly int _slices = 1;

    /// <param name="modes">The matrix of each axis.</param>
    /// <param name="isFolded">Whether the input comes folded, for a mirrored last mode. See <see cref="LineFold{T}"/>.</param>
    public ContractionPlan(ModeMatrix[] modes, bool isFolded = false)
    {
        if (typeof(T) != typeof(double) && typeof(T) != typeof(float))
        {
            throw new NotSupportedException("The kernels are generated for double and float.");
        }

        ArgumentOutOfRangeException.ThrowIfZero(modes.Length, nameof(modes));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(modes.Length, Limits.MaxDimension, nameof(modes));
        ModeStructure[] structures = Array.ConvertAll(modes, ModeStructure.Of);
        structures[^1] = isFolded ? structures[^1].Folded() : structures[^1];
        InputLength = 1;
        OutputLength = 1;
        foreach (ModeStructure mode in structures)
        {
            InputLength = Require.ArrayLength((long)InputLength * mode.Inputs, "Use fewer nodes.", nameof(modes));
            OutputLength = Require.ArrayLength((long)OutputLength * mode.Matrix.Rows, "Work in slabs.", nameof(modes));
        }

        while (structures is [{ IsIdentity: true } copy, _, ..])
        {
            _slices *= copy.Inputs;
            structures = structures[1..];
        }

        ModeOrder[] orders = Order(structures);
        bool canFold = structures[^1] is { IsMirrored: true, IsFolded: false } && InputLength < Array.MaxLength / 2;
        if (canFold && IsWorthFolding(orders))
        {
            _nodesToFold = modes[^1].Columns;
            structures[^1] = structures[^1].Folded();
            orders = Order(structures);
        }

        _first = new(orders, _slices);
    }

    public int InputLength { get; }

    public int OutputLength { get; }

    /// <summary>The estimated cost.</summary>
    public double Flops => _slices * _first.Flops;

    /// <summary>output[i, j, …] = Σ W₀[i, p] W₁[j, q] … input[p, q, …]. On one thread it allocates nothing.</summary>
    public unsafe void Apply(ReadOnlySpan<T> input, Span<T> output, in ExecutionOptions execution)
    {
        Require.Length(input.Length, InputLength, "one for each node", nameof(input));
        Require.Length(output.Length, OutputLength, "one for each point", nameof(output));
        Require.Apart(input, output, nameof(output));
        fixed (T* source = input, target = output)
        {
            if (_nodesToFold == 0)
            {
                Run(source, InputLength, target, execution);
                return;
            }

            int lines = InputLength / _nodesToFold;
            int length = LineFold<T>.Length(_nodesToFold);
            using var scratch = new Scratch<T>((lines * length) + Aligned<T>.Line);
            fixed (T* start = scratch.Span)
            {
                T* folded = Aligned<T>.Start(start);
                LineFold<T>.Run(new(lines, source, _nodesToFold, folded, length), _nodesToFold, execution);
                Run(folded, lines * length, target, execution);
            }
        }
    }

    private static ModeOrder[] Order(ModeStructure[] modes) =>
        ModeOrder.Choose(modes, TileFamily<T>.WidestLanes, Tuning.CacheLineBytes / Aligned<T>.Line);

    private bool IsWorthFolding(ModeOrder[] orders)
    {
        double growth = 1;
        foreach (ModeOrder order in orders.AsSpan(..^1))
        {
            growth *= order.InnerFirst ? 1 : (double)order.Mode.Matrix.Rows / order.Mode.Matrix.Columns;
        }

        return growth >= (_slices * orders[0].Flops < 2 * Tuning.TaskFlops ? MinFoldSaving : MinSharedFoldSaving);
    }

    private unsafe void Run(T* input, int inputLength, T* output, in ExecutionOptions execution)
    {
        var whole = new Slices<T>(_slices, input, inputLength / _slices, output, OutputLength / _slices);
        bool isBrief = Flops < Tuning.BriefFlops;
        if (Flops < 2 * Tuning.TaskFlops || (isBrief && execution.Threads == 1))
        {
            RunAlone(whole, execution);
        }
        else if (isBrief && !Crew.IsWorthCalling())
        {
            RunAlone(whole, execution);
            Crew.NoteEnd();
        }
        else
        {
            int threads = (int)Math.Min(Flops / Tuning.TaskFlops, execution.Threads);
            Scheduler<T>.Run(_first, whole, execution with { MaxThreads = threads });
        }
    }

    private void RunAlone(in Slices<T> whole, in ExecutionOptions execution)
    {
        execution.CancellationToken.ThrowIfCancellationRequested();
        Scheduler<T>.RunWhole(_first, whole);
        execution.Progress?.Report(1);
    }
}
