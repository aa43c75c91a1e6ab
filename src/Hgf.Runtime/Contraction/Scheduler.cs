using System.Numerics;

namespace Hgf.Contraction;

/// <summary>
/// Cuts a contraction into tasks for the generated drivers. Tasks split outputs, never sums, so the bits do not depend on
/// how many there are. One thread runs tasks too: between them it reports progress and can be cancelled.
/// </summary>
internal static unsafe class Scheduler<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A lone thread looks for cancellation after about this many flops: a few milliseconds.</summary>
    private const double CheckpointFlops = 2e8;

    /// <summary>A slice or panel that costs more is cut up further, so that cancellation never waits long.</summary>
    private const double MaxTaskFlops = 16 * CheckpointFlops;

    /// <summary>Tasks split a row at multiples of this many columns: whole tiles, and whole cache lines.</summary>
    private const int ColumnUnit = 96;

    private delegate void Work(in Job job, int task, T* scratch);

    /// <summary>Applies a stage, and all after it, to some slices.</summary>
    public static void Run(Stage<T> stage, in Slices<T> slices, in ExecutionOptions execution)
    {
        int tasks = TasksFor(stage.Flops * slices.Count, execution);
        if (slices.Count >= Math.Min(tasks, Tuning.TasksPerThread * execution.Threads) && stage.Flops < MaxTaskFlops)
        {
            Spread(new(stage, slices, Math.Min(tasks, slices.Count)), stage.ScratchLength, execution,
                static (in job, task, scratch) =>
            {
                (int start, int count) = Workers.Share(job.Slices.Count, job.Tasks, task);
                Drivers<T>.Contract(job.Stage, job.Slices.Take(start, count), scratch);
            });
        }
        else if (stage.Dimension == 1)
        {
            Spread(new(stage, slices, Math.Min(tasks, stage.LineParts)), stage.ScratchLength, execution,
                static (in job, task, scratch) =>
            {
                (int start, int count) = Workers.Share(job.Stage.LineParts, job.Tasks, task);
                job.Stage.MultiplyLines(job.Slices, start, count, scratch);
            });
        }
        else
        {
            for (int i = 0; i < slices.Count; i++)
            {
                RunSlice(stage, slices.Take(i, 1), execution.Part((double)i / slices.Count, (i + 1.0) / slices.Count));
            }
        }
    }

    /// <summary>Runs a stage as one task.</summary>
    public static void RunWhole(Stage<T> stage, in Slices<T> slices)
    {
        using var scratch = Rent(stage.ScratchLength);
        fixed (T* start = scratch.Span)
        {
            Drivers<T>.Contract(stage, slices, Aligned<T>.Start(start));
        }
    }

    private static void RunSlice(Stage<T> stage, in Slices<T> slice, in ExecutionOptions execution)
    {
        if (stage.IsInPlace)
        {
            RunInPlace(stage, slice, execution);
            return;
        }

        int panels = stage.Panels.Length;
        bool enough = panels >= execution.Threads * (stage.HasLargeInput ? Tuning.TasksPerThread : 1);
        bool small = stage.Flops < MaxTaskFlops * panels && stage.BufferLength * sizeof(T) <= Tuning.CachedInputBytes * 2;
        if (!stage.InnerFirst && enough && small)
        {
            Spread(new(stage, slice, panels), stage.ScratchLength, execution, static (in job, task, scratch) =>
                Drivers<T>.ContractPanel(job.Stage, job.Slices, scratch, job.Stage.Panels[task]));
            return;
        }

        // Too few or too large panels: the threads share one buffer, and meet after filling it.
        using var shared = Rent(stage.BufferLength);
        fixed (T* start = shared.Span)
        {
            T* buffer = Aligned<T>.Start(start);
            if (stage.InnerFirst)
            {
                Run(stage.Next, stage.InputToBuffer(slice, buffer), execution.Part(0, 1 - stage.OwnShare));
                Multiply(stage, slice, buffer, 0, panels, execution.Part(1 - stage.OwnShare, 1));
                return;
            }

            for (int i = 0; i < panels; i++)
            {
                RunPanel(stage, slice, buffer, i, execution.Part((double)i / panels, (i + 1.0) / panels));
            }
        }
    }

    private static void RunInPlace(Stage<T> stage, in Slices<T> slice, in ExecutionOptions execution)
    {
        Run(stage.Next, stage.InputToBuffer(slice, slice.Output), execution.Part(0, 1 - stage.OwnShare));
        int tasks = Math.Min(TasksFor(stage.Flops * stage.OwnShare, execution), ((stage.Width - 1) / ColumnUnit) + 1);
        ExecutionOptions own = execution.Part(1 - stage.OwnShare, 1);
        Spread(new(stage, slice, tasks), stage.ScratchLength, own, static (in job, task, scratch) =>
        {
            (int left, int columns) = Workers.Share(job.Stage.Width, job.Tasks, task, ColumnUnit);
            job.Stage.MultiplyInPlace(job.Slices.Output, left, columns, scratch);
        });
    }

    private static void RunPanel(Stage<T> stage, in Slices<T> slice, T* buffer, int index, in ExecutionOptions execution)
    {
        Panel panel = stage.Panels[index];
        double middle = stage.IsSplit(panel) ? (1 + stage.OwnShare) / 2 : 1;
        Multiply(stage, slice, buffer, index, 1, execution.Part(0, stage.OwnShare));
        Run(stage.Next, stage.BufferToOutput(panel, buffer, slice, mirror: false), execution.Part(stage.OwnShare, middle));
        if (stage.IsSplit(panel))
        {
            Run(stage.Next, stage.BufferToOutput(panel, buffer, slice, mirror: true), execution.Part(middle, 1));
        }
    }

    /// <summary>Applies some panels of a stage's own mode, split by columns and then by panels.</summary>
    private static void Multiply(
        Stage<T> stage, in Slices<T> slice, T* buffer, int firstPanel, int panels, in ExecutionOptions execution)
    {
        int tasks = TasksFor(stage.Flops * stage.OwnShare * panels / stage.Panels.Length, execution);
        int down = Math.Min(tasks, panels), across = Math.Min(((tasks - 1) / down) + 1, ((stage.Width - 1) / ColumnUnit) + 1);
        Job whole = new(stage, slice, across * down, (nint)buffer, firstPanel, panels, across);
        Spread(whole, BlockedProduct<T>.ScratchLength, execution, static (in job, task, scratch) =>
        {
            (int left, int columns) = Workers.Share(job.Stage.Width, job.Across, task % job.Across, ColumnUnit);
            (int start, int count) = Workers.Share(job.Panels, job.Tasks / job.Across, task / job.Across);
            foreach (ref readonly Panel panel in job.Stage.Panels.Slice(job.FirstPanel + start, count))
            {
                if (job.Stage.InnerFirst)
                {
                    job.Stage.MultiplyFromBuffer(panel, (T*)job.Buffer, job.Slices, left, columns, scratch);
                }
                else
                {
                    job.Stage.MultiplyToBuffer(panel, job.Slices, (T*)job.Buffer, left, columns, scratch);
                }
            }
        });
    }

    private static int TasksFor(double flops, in ExecutionOptions execution)
    {
        // The same number for each thread, or the last task would run alone.
        double each = Math.Floor(Math.Min(flops / Tuning.TaskFlops / execution.Threads, 4.0 * Tuning.TasksPerThread));
        double forBalance = execution.Threads == 1 ? 1 : each > 0 ? each * execution.Threads : flops / Tuning.TaskFlops;
        return (int)Math.Clamp(Math.Max(forBalance, flops / CheckpointFlops), 1, 1 << 20);
    }

    private static Scratch<T> Rent(long length) => new(Require.ArrayLength(length + Aligned<T>.Line, "Work in slabs.", "output"));

    private static void Spread(in Job job, long scratchLength, in ExecutionOptions execution, Work work)
    {
        var shared = (Job: job, ScratchLength: scratchLength, Work: work);
        Workers.For(job.Tasks, execution, shared, ReadOnlySpan<T>.Empty, [], static (state, task, _, _) =>
        {
            using var scratch = Rent(state.ScratchLength);
            fixed (T* start = scratch.Span)
            {
                state.Work(state.Job, task, Aligned<T>.Start(start));
            }
        });
    }

    /// <summary>What the tasks of one parallel loop share. The last four serve <see cref="Multiply"/> alone.</summary>
    private readonly record struct Job(
        Stage<T> Stage, Slices<T> Slices, int Tasks, nint Buffer = 0, int FirstPanel = 0, int Panels = 0, int Across = 0);
}
