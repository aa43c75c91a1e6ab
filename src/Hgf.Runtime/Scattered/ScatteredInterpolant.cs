using Hgf.Storage;

namespace Hgf;

/// <summary>The Gaussian interpolant of scattered data.</summary>
public abstract class ScatteredInterpolant : Interpolant
{
    private protected ScatteredInterpolant(FitDescription description)
        : base(description)
    {
    }

    internal static Func<Interpolant> ReadBody(ModelReader reader, FitDescription description) =>
        throw new NotSupportedException($"Cannot yet read {description} from {reader}.");
}
