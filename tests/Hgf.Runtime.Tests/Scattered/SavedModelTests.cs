using static Hgf.Runtime.Tests.Scattered.Samples;

namespace Hgf.Runtime.Tests.Scattered;

public class SavedModelTests
{
    private static readonly double[] Points = Halton(21, 2);
    private static readonly double[] Values = [.. Points.Chunk(2).SelectMany(x => (double[])[Smooth(x), Math.Abs(x[0])])];

    private static readonly Dictionary<string, InterpolationOptions> Options = new()
    {
        ["gaussians"] = Stated(ShapeParameter.PerAxis(2, 3)) with { Smoothing = 1e-3, Trend = Trend.Linear },
        ["double-double"] = Stated(Shape(2, 0.1, 0.2)) with { Method = InterpolationMethod.Direct },
        ["hagedorn"] = Stated(Shape(2, 0.1, 0.2)) with { Method = InterpolationMethod.HermiteGFQR, Gamma = 3 },
        ["least-squares"] = Stated(0.3) with { BasisSize = 10, Truncation = Truncation.HyperbolicCross, Trend = Trend.Constant },
    };

    public static TheoryData<string> Kinds => [.. Options.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void LoadingGivesTheSameBitsAndCanFitNewValues(string kind)
    {
        ScatteredInterpolant fit = Fit(kind);
        var loaded = (ScatteredInterpolant)Interpolant.Load(new MemoryStream(Bytes(fit)));
        Assert.Equal(fit.EvaluateMany(Queries(9, 2)), loaded.EvaluateMany(Queries(9, 2)));
        Assert.Equal(fit.Gradient([0.1, 0.2]), loaded.Gradient([0.1, 0.2]));
        Assert.Equal(Bytes(fit), Bytes(loaded));
        Assert.Equal(Bytes(fit.WithValues(Points.Sample(2))), Bytes(loaded.WithValues(Points.Sample(2))));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void FilesOfTheFirstFormatStillLoad(string kind)
    {
        using FileStream file = File.OpenRead(
            Path.Combine(Folders.Repository, "tests", "Hgf.Runtime.Tests", "Scattered", "Saved", $"{kind}-v1.hgf"));
        Numbers.AssertClose(Fit(kind).EvaluateMany(Queries(9, 2)), Interpolant.Load(file).EvaluateMany(Queries(9, 2)), 1e-11);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void DamagedFilesAreRefused(string kind)
    {
        byte[] whole = Bytes(Fit(kind));
        var random = new Random(1);
        for (int at = 0; at < whole.Length; at++)
        {
            byte[] changed = [.. whole];
            changed[at] ^= (byte)random.Next(1, 256);
            Assert.Throws<InvalidDataException>(() => Interpolant.Load(new MemoryStream(at % 7 == 0 ? whole[..at] : changed)));
        }
    }

    private static ScatteredInterpolant Fit(string kind) => ScatteredInterpolant.Fit(Points, 2, Values, Options[kind], 2);

    private static byte[] Bytes(Interpolant model)
    {
        var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }
}
