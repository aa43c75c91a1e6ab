using Hgf.Storage;

namespace Hgf;

/// <summary>The Gaussian interpolant of grid data.</summary>
public abstract class GridInterpolant : Interpolant
{
    private protected GridInterpolant(FitDescription description)
        : base(description)
    {
    }

    internal static Func<Interpolant> ReadBody(ModelReader reader, FitDescription description) =>
        throw new NotSupportedException($"Cannot yet read {description} from {reader}.");
}
