using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hgf.Contraction;

/// <summary>
/// One mode of a plan, with the modes after it in <see cref="Next"/>. It sees a slice as a matrix with a row for each node.
/// It applies its mode either before all the inner ones, a panel at a time, or after them; a buffer lies in between.
/// </summary>
internal sealed unsafe class Stage<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A last mode with fewer lines than this, and long runs, is thin: packing would cost more than the sums.</summary>
    private const int MinPackedLines = 4;

    /// <summary>The shortest runs for which a call of the dot product is worth its overhead.</summary>
    private const int MinThinRun = 48;

    private readonly LeadingMode<T>? _leading;
    private readonly LastMode<T>? _last;
    private readonly ModeMatrix _matrix;
    private readonly int _inputWidth, _outputWidth;
    private readonly nint _bufferRow;

    /// <summary>Builds the stages of the first mode and all that follow it, to be run on so many slices in all.</summary>
    /// <remarks>Unless a buffer lies in between, those slices are the plan's own output and input.</remarks>
    public Stage(ReadOnlySpan<ModeOrder> modes, long slices, bool writesOutput = true, bool readsInput = true)
    {
        ModeOrder order = modes[0];
        ModeStructure mode = order.Mode;
        _matrix = mode.Matrix;
        Dimension = modes.Length;
        InnerFirst = order.InnerFirst;
        IsInPlace = order.IsInPlace;
        Flops = order.Flops;
        _inputWidth = order.InputWidth;
        _outputWidth = order.OutputWidth;
        Group = 1;
        Nodes = _matrix.Columns;
        Points = _matrix.Rows;
        OwnShare = order.OwnShare;
        nint ahead = writesOutput && (InnerFirst || Dimension == 1) ? Ahead(slices) : 0;
        if (Dimension == 1)
        {
            bool readsMemory = readsInput && slices * Nodes * sizeof(T) > Tuning.CachedOutputBytes;
            _last = IsThin(mode, slices) ? null : new(mode, ahead, readsMemory);
            ScratchLength = _last?.ScratchLength ?? 0;
            Next = this;
            return;
        }

        if (IsInPlace)
        {
            Next = new(modes[1..], slices * Nodes, writesOutput, readsInput);
            _leading = new(mode, Tuning.PanelOutputs, LeadingMode<T>.AheadInPlace);
            _bufferRow = Width;
            ScratchLength = Math.Max(Next.ScratchLength, _leading.ScratchLengthInPlace);
            return;
        }

        Next = new(modes[1..], slices * (InnerFirst ? Nodes : Points), writesOutput && !InnerFirst, readsInput && InnerFirst);
        _leading = new(mode, InnerFirst ? Tuning.PanelOutputs : PanelOutputs(mode, slices), ahead);
        int rows = InnerFirst ? Nodes : _leading.Panels.Max(static panel => panel.Outputs);

        // Slices that are worked on in groups must be contiguous.
        _bufferRow = Next.Group > 1 || Width < Aligned<T>.Line ? Width : Aligned<T>.Stride(Width);
        if (InnerFirst || Panels.Length == 1)
        {
            Group = (int)Math.Clamp(Tuning.GroupBytes / sizeof(T) / ((long)rows * _bufferRow), 1, slices);
        }

        BufferLength = Aligned<T>.RoundUp((long)Group * rows * _bufferRow);
        int packing = BlockedProduct<T>.IsSmall(Nodes, Width) ? 0 : BlockedProduct<T>.ScratchLength;
        ScratchLength = BufferLength + Math.Max(Next.ScratchLength, packing);
    }

    /// <summary>The number of modes from this one on.</summary>
    public int Dimension { get; }

    /// <summary>The stage of the next mode. The last stage names itself.</summary>
    public Stage<T> Next { get; }

    public int Nodes { get; }

    public int Points { get; }

    /// <summary>Whether the inner modes are applied before this one.</summary>
    public bool InnerFirst { get; }

    /// <summary>Whether they also leave their results in the output, which then serves as the buffer.</summary>
    public bool IsInPlace { get; }

    /// <summary>The estimated cost of one slice, inner modes included.</summary>
    public double Flops { get; }

    /// <summary>The part of that cost which is this mode's.</summary>
    public double OwnShare { get; }

    /// <summary>How many slices share the buffer.</summary>
    public int Group { get; }

    public long BufferLength { get; }

    /// <summary>The working memory of this stage and all after it. The buffer comes first.</summary>
    public long ScratchLength { get; }

    /// <summary>The length of the rows that this mode combines.</summary>
    public int Width => InnerFirst ? _outputWidth : _inputWidth;

    /// <summary>Whether a slice of the input is too large to be read once for each of many panels.</summary>
    public bool HasLargeInput => IsLarge(Panels[0].Depth);

    public ReadOnlySpan<Panel> Panels => _leading!.Panels;

    /// <summary>The independent parts of the last mode: its panels, or its points if it is thin.</summary>
    public int LineParts => _last?.Panels.Length ?? Points;

    /// <summary>The work of the inner modes when they come first.</summary>
    public Slices<T> InputToBuffer(in Slices<T> slices, T* buffer) =>
        new(slices.Count * Nodes, slices.Input, _inputWidth, buffer, _bufferRow);

    /// <summary>The work of the inner modes on a panel's rows, or on their mirror images if those lie apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Slices<T> BufferToOutput(in Panel panel, T* buffer, in Slices<T> slices, bool mirror)
    {
        (int count, int from, int to) = mirror ? (panel.Images, panel.Count, Points - panel.Start - panel.Images)
            : (IsSplit(panel) ? panel.Count : slices.Count * panel.Outputs, 0, panel.Start);
        return new(count, buffer + (from * _bufferRow), _bufferRow, slices.Output + ((nint)to * _outputWidth), _outputWidth);
    }

    /// <summary>Whether other panels' points lie between this panel's and their mirror images.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSplit(in Panel panel) => panel.Images > 0 && (2 * panel.Start) + panel.Outputs < Points;

    /// <summary>Applies a panel to some columns of the input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MultiplyToBuffer(in Panel panel, in Slices<T> slices, T* buffer, int left, int columns, T* scratch)
    {
        Slices<T> work = new(slices.Count, slices.Input + left, slices.InputStride, buffer + left, panel.Outputs * _bufferRow);
        _leading!.Multiply(panel, work, _inputWidth, _bufferRow, panel.Outputs - 1, columns, scratch);
    }

    /// <summary>Applies a panel to some columns of the inner modes' results.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MultiplyFromBuffer(in Panel panel, T* buffer, in Slices<T> slices, int left, int columns, T* scratch)
    {
        T* output = slices.Output + ((nint)panel.Start * _outputWidth) + left;
        Slices<T> work = new(slices.Count, buffer + left, Nodes * _bufferRow, output, slices.OutputStride);
        _leading!.Multiply(panel, work, _bufferRow, _outputWidth, Points - 1 - (2 * panel.Start), columns, scratch);
    }

    /// <summary>Applies the mode to some columns of the inner modes' results, where they lie in the output.</summary>
    public void MultiplyInPlace(T* output, int left, int columns, T* scratch) =>
        _leading!.MultiplyInPlace(output + left, _outputWidth, columns, scratch);

    /// <summary>Applies some of the <see cref="LineParts"/> of the last mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyLines(in Slices<T> lines, int start, int count, T* scratch)
    {
        if (_last is not null)
        {
            _last.Multiply(start, count, lines, scratch);
            return;
        }

        for (int i = start; i < start + count; i++)
        {
            ModeRow row = _matrix[i];
            Slices<double> point = new(
                lines.Count, (double*)lines.Input, lines.InputStride, (double*)lines.Output + i, lines.OutputStride);
            PortableKernels<double>.Dots(row.Run.Span, row.First, row.Head, row.Tail, Nodes, point);
        }
    }

    /// <summary>Whether a last mode is best done as dot products. Those take neither folded lines nor scales.</summary>
    private static bool IsThin(ModeStructure mode, long lines)
    {
        int points = mode.Matrix.Rows;
        bool isPlain = typeof(T) == typeof(double) && mode is { IsIdentity: false, IsFolded: false, Matrix.Scales: null };
        bool isReadOnce = lines < MinPackedLines && mode.Weights * sizeof(T) > Tuning.CachedInputBytes;
        return isPlain && mode.Weights >= (long)MinThinRun * points && (points < MinPackedLines || isReadOnce);
    }

    /// <summary>
    /// How far ahead to prefetch an output that outgrows the cache: whole slices if they are small, else along the rows.
    /// </summary>
    private nint Ahead(long slices)
    {
        long slice = (long)Points * _outputWidth, distance = Tuning.PrefetchBytes / sizeof(T);
        return (nint)(slices * slice * sizeof(T) <= Tuning.CachedOutputBytes ? 0
            : Dimension == 1 ? Math.Max(distance / slice, Tuning.FullTile) * slice
            : slice * sizeof(T) <= Tuning.BlockBytes ? (((distance - 1) / slice) + 1) * slice
            : distance / Tuning.FullTile);
    }

    private bool IsLarge(long depth) => depth * _inputWidth * sizeof(T) > Tuning.CachedInputBytes;

    /// <summary>Small enough that a panel's rows stay in cache, and that a lone slice gives every thread some panels.</summary>
    private int PanelOutputs(ModeStructure mode, long slices)
    {
        long depth = Math.Max(1, mode.Weights / Points), rowBytes = (long)_inputWidth * sizeof(T);
        if (IsLarge(depth))
        {
            return (int)Math.Clamp(Math.Max(depth, Tuning.SharedBufferBytes / rowBytes), 2, Tuning.PanelOutputs);
        }

        // An input that outgrows the second-level cache is fetched again for each panel, so its panels must not be thin.
        long fewest = depth * rowBytes > Tuning.BlockBytes ? Tuning.RereadPanelOutputs : Tuning.FullTile;
        long cached = depth > Tuning.PanelOutputs ? Tuning.PanelOutputs : Math.Max(fewest, Tuning.BlockBytes / rowBytes);
        int size = (int)Math.Min(cached, Tuning.PanelOutputs);
        if (slices > 1 || Flops < 2 * Tuning.TaskFlops)
        {
            return size;
        }

        // A power of two shares out evenly among the usual numbers of cores.
        double tasks = Math.Min(Flops / Tuning.TaskFlops, Points / Math.Max(fewest, Tuning.TaskPanelOutputs));
        int panels = 1 << int.Log2((int)Math.Clamp(tasks, 1, 2 * Tuning.TasksPerThread));
        while (panels * size < Points && panels < 2 * Tuning.TasksPerThread)
        {
            panels *= 2;
        }

        return Math.Min(size, ((Points - 1) / panels) + 1);
    }
}
