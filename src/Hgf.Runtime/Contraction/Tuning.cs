namespace Hgf.Contraction;

/// <summary>
/// The sizes that steer blocking and scheduling. They are the same on every machine. "Swept" means timed by turns, on the shapes
/// of Hgf.Benchmarks, on a Zen 3 core with caches of 32 KB, 512 KB and a shared 32 MB. The others follow from those of Zen 5.
/// </summary>
internal static class Tuning
{
    public const int CacheLineBytes = 64;

    /// <summary>The most rows that one tile writes.</summary>
    public const int FullTile = 8;

    /// <summary>
    /// What stays in the first-level cache: the intermediate results of a group of small slices, or a block of B.
    /// Swept: 12 KB lost about 2%, and blocks of 32 KB gained nothing.
    /// </summary>
    public const int GroupBytes = 24 << 10;

    /// <summary>
    /// The intermediate result of one panel, or a packed block of B: part of the second-level cache.
    /// Swept: 192 KB lost 2% on resampling, and 256 KB lost 5% on LU.
    /// </summary>
    public const int BlockBytes = 384 << 10;

    /// <summary>An input up to this size is read again for each panel at little cost.</summary>
    public const int CachedInputBytes = 4 << 20;

    /// <summary>The intermediate result of one panel of an input beyond that.</summary>
    public const int SharedBufferBytes = 48 << 20;

    /// <summary>
    /// A larger output leaves the third-level cache, and is prefetched. Below this, prefetching only costs.
    /// Swept: without it, outputs of 17 and 51 MB took a quarter longer or more.
    /// With it, on Zen 5, those of 1 to 8 MB lost 6 to 11%.
    /// </summary>
    public const int CachedOutputBytes = 12 << 20;

    /// <summary>How far ahead of the stores that is done. From 4 to 64 KB it makes little difference.</summary>
    public const int PrefetchBytes = 8 << 10;

    /// <summary>The terms summed in one pass over C. It fixes the rounding, so it must not follow the machine.</summary>
    public const int DepthBlock = 256;

    /// <summary>The most nodes of a mirrored mode, whose sums are not cut into passes.</summary>
    public const int MaxMirroredDepth = 2 * DepthBlock;

    /// <summary>The most output points in a panel: a multiple of the full tile sizes.</summary>
    public const int PanelOutputs = 96;

    /// <summary>The fewest points in a panel whose input outgrows the second-level cache. Swept: 64 gained nothing.</summary>
    public const int RereadPanelOutputs = 32;

    /// <summary>A panel is not cut below this many points merely to give threads more tasks.</summary>
    public const int TaskPanelOutputs = 12;

    /// <summary>The flops of one task: about five microseconds. Swept: from 1e5 to 1e6 it makes little difference.</summary>
    public const double TaskFlops = 2.5e5;

    /// <summary>A job of fewer flops ends, in about 200 µs, before a sleeping thread could be of much help.</summary>
    public const double BriefFlops = 1e7;

    /// <summary>
    /// Tasks for each thread, so that one that starts late or runs slowly holds up little. Swept: 2 and 8 are within 4%.
    /// </summary>
    public const int TasksPerThread = 4;
}
