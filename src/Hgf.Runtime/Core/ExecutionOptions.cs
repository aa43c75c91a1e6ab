namespace Hgf;

/// <summary>How a long call runs. None of this changes its result. The default uses every processor.</summary>
public readonly record struct ExecutionOptions
{
    /// <summary>The most threads to use; zero for one per processor.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is negative.</exception>
    public int MaxThreads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(MaxThreads));
            field = value;
        }
    }

    /// <summary>Ends the call with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Receives the share of the work that is done, rising to 1, on any of the call's threads.</summary>
    public IProgress<double>? Progress { get; init; }

    internal int Threads => MaxThreads == 0 ? Environment.ProcessorCount : MaxThreads;

    /// <summary>The options for a step that makes up the given part of the work.</summary>
    internal ExecutionOptions Part(double start, double end) =>
        Progress is null ? this : this with { Progress = new PartProgress(Progress, start, end) };

    /// <summary>Reports progress, and throws if the call is cancelled.</summary>
    internal void Checkpoint(double share)
    {
        CancellationToken.ThrowIfCancellationRequested();
        Progress?.Report(share);
    }

    private sealed class PartProgress(IProgress<double> whole, double start, double end) : IProgress<double>
    {
        public void Report(double value) => whole.Report(value >= 1 ? end : start + (value * (end - start)));
    }
}
