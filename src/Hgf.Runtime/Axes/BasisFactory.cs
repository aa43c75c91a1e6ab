namespace Hgf.Axes;

/// <summary>Picks the route by which the cardinal functions of an axis are computed.</summary>
internal static class BasisFactory
{
    /// <summary>A result that may be further than this from the exact interpolant carries a warning.</summary>
    public const double NoticeableError = 1e-11;

    /// <summary>A route with this relative error is as good as exact, and ends the search for a better one.</summary>
    public const double Exact = 2e-14;

    /// <summary>An error bound up to this is not worth the slow route: it is the tolerance of the reference cases.</summary>
    private const double Tolerable = 1e-12;

    // Up to this β = 2ε²L² and this many nodes, HermiteGF-QR is exact to rounding and needs no check.
    private const double SafeBeta = 4;
    public const int SafeNodes = 64;

    /// <summary>Beyond this β, HermiteGF-QR kept no digit in double-double on 64 to 100 Chebyshev nodes, at any γ.</summary>
    private const double HopelessBeta = 128;

    // A periodic basis takes a few milliseconds with this many ghosts at each end, or with the waves of this many nodes.
    private const int QuickGhosts = 512;
    private const int QuickFourierNodes = 128;

    /// <summary>
    /// The basis that the options ask for; null if no route can compute it at all. A search over many epsilons asks
    /// <paramref name="quickly"/>, which passes over the routes that need a search of their own.
    /// </summary>
    public static GaussianBasis? Create(
        AxisFrame frame, double epsilon, InterpolationOptions options, bool quickly, CancellationToken cancellation)
    {
        if (frame.Period > 0)
        {
            return Periodic(frame, epsilon, quickly);
        }

        double[] nodes = frame.Nodes;
        double halfWidth = (nodes[^1] - nodes[0]) / 2;
        bool fitsHermite = nodes.Length <= HermiteBasis.MaxNodes;
        if (options.Method == InterpolationMethod.Direct && nodes.Length > 1)
        {
            // A shift of the diagonal lets a singular system give a result, which then carries a warning.
            return DirectBasis.TryCreate(nodes, new(epsilon), 0, cancellation)
                ?? DirectBasis.TryCreate(nodes, new(epsilon), 1e-28 * nodes.Length, cancellation);
        }

        if (nodes.Length == 1 || options.Method == InterpolationMethod.HermiteGF || options.ExtraTerms == 0)
        {
            return fitsHermite ? new HermiteBasis(nodes, epsilon, 0, 0, cancellation) : null;
        }

        if (options.Method == InterpolationMethod.HermiteGFQR || options.ExtraTerms is not null)
        {
            return fitsHermite ? HermiteQR(nodes, epsilon, options.ExtraTerms, options.Gamma * halfWidth, cancellation) : null;
        }

        if (epsilon * 2 * halfWidth <= UniformBasis.MaxEpsilonStep * (nodes.Length - 1) && frame.IsUniform)
        {
            return new UniformBasis(nodes, epsilon);
        }

        double beta = Beta(nodes, epsilon);
        GaussianBasis? best = beta > SafeBeta ? DirectBasis.TryCreate(nodes, new(epsilon), 0, cancellation) : null;
        bool isSafe = beta == 0 || (beta <= SafeBeta && nodes.Length <= SafeNodes);
        if (!(best?.RelativeError <= Exact) && fitsHermite && (isSafe || (beta <= HopelessBeta && !quickly)))
        {
            HermiteBasis hermite = HermiteQR(nodes, epsilon, null, options.Gamma * halfWidth, cancellation);
            best = best?.RelativeError < hermite.RelativeError ? best : hermite;
        }

        return best?.RelativeError <= Tolerable || quickly || beta == 0
            ? best
            : MultiprecisionBasis.TryCreate(nodes, epsilon, cancellation) ?? best;
    }

    private static GaussianBasis? Periodic(AxisFrame frame, double epsilon, bool quickly)
    {
        GaussianBasis? ghosts = GhostBasis.TryCreate(frame, epsilon, QuickGhosts);
        if (ghosts?.RelativeError <= Tolerable)
        {
            return ghosts;
        }

        // A short axis tries waves next. A long one tries more ghosts first, which cost less than a dense row of waves.
        bool isShort = frame.Nodes.Length <= QuickFourierNodes;
        GaussianBasis? waves = isShort ? FourierBasis.TryCreate(frame, epsilon) : null;
        if (!quickly && !(waves?.RelativeError <= Tolerable))
        {
            ghosts ??= GhostBasis.TryCreate(frame, epsilon, GhostBasis.MaxUniformGhosts);
            waves ??= ghosts?.RelativeError <= Tolerable ? null : FourierBasis.TryCreate(frame, epsilon);
        }

        return waves is null || ghosts?.RelativeError < waves.RelativeError ? ghosts : waves;
    }

    private static double Beta(double[] nodes, double epsilon) => Math.Pow(epsilon * (nodes[^1] - nodes[0]), 2) / 2;

    private static HermiteBasis HermiteQR(
        double[] nodes, double epsilon, int? statedTerms, double? statedScale, CancellationToken cancellation)
    {
        double beta = Beta(nodes, epsilon);

        // Near this γL the node polynomial of well-spread nodes is closest to one Hermite polynomial. Of the factors 0.7
        // to 3, those from 1 to 1.2 took the fewest terms and lost the fewest digits on 48 to 1,000 Chebyshev nodes.
        double natural = 1.1 * Math.Sqrt(nodes.Length + (beta / 2));
        double scale = statedScale ?? natural;
        int sufficient = SufficientTerms(beta);
        if (beta == 0 || (beta <= SafeBeta && nodes.Length <= SafeNodes && statedScale is null))
        {
            return new(nodes, epsilon, statedTerms ?? sufficient, scale, cancellation);
        }

        if (statedTerms is { } stated)
        {
            // The space depends on γ unless the series has converged, so only rounding may differ in the check.
            double nudged = Math.BitIncrement(scale * (1 + 1e-15));
            return HermiteBasis.CreateChecked(nodes, epsilon, new(stated, scale), new(stated, nudged), cancellation);
        }

        // Another γ and more terms change both the rounding and the truncation, so the difference measures the two.
        HermiteBasis? best = null;
        for (int terms = Math.Min(sufficient, 32); ; terms = Math.Min(terms * 3 / 2, HermiteCorrection.MaxTerms))
        {
            var check = new HermiteRecipe(terms + 6, 1.03 * natural);
            var basis = HermiteBasis.CreateChecked(nodes, epsilon, new(terms, scale), check, cancellation);
            bool isWorse = best?.RelativeError < 1e-3 && basis.RelativeError > best.RelativeError;
            best = best?.RelativeError <= basis.RelativeError ? best : basis;
            if (best.RelativeError <= Exact || isWorse || double.IsInfinity(basis.RelativeError)
                || terms >= Math.Min(2 * sufficient, HermiteCorrection.MaxTerms))
            {
                return best;
            }
        }
    }

    /// <summary>
    /// The terms after which the series of exp(βt) has converged for |t| ≤ 1.5, which allows some extrapolation.
    /// </summary>
    private static int SufficientTerms(double beta)
    {
        int terms = 0;
        for (double next = 1.5 * beta; next > 1e-17 && terms < HermiteCorrection.MaxTerms; next *= 1.5 * beta / (terms + 1))
        {
            terms++;
        }

        return terms;
    }
}
