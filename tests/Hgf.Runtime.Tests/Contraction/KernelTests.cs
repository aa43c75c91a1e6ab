using System.Globalization;
using System.Numerics;
using System.Runtime.Intrinsics;
using Hgf.Contraction;

namespace Hgf.Runtime.Tests.Contraction;

/// <summary>Every generated kernel against a plain loop. Widths that the processor lacks run in software.</summary>
public unsafe class KernelTests
{
    public static TheoryData<int> Widths => [512, 256, 128, 0];

    [Fact]
    public void TheWidthInUseIsTheExpectedOne()
    {
        string forced = Environment.GetEnvironmentVariable("HGF_EXPECT_VECTOR_BITS");
        int native = Vector512.IsHardwareAccelerated ? 512 : Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 0;
        int expected = string.IsNullOrEmpty(forced) ? native : int.Parse(forced, CultureInfo.InvariantCulture);
        Assert.Equal(expected, KernelInfo.VectorBits);
        Assert.Equal(Math.Max(1, KernelInfo.VectorBits / 64), TileFamily<double>.Fitting(TileForm.Plain, 1000).Lanes);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void TilesOfEverySizeMatchThePlainLoop(int bits)
    {
        foreach (TileForm form in Enum.GetValues<TileForm>().Where(form => bits > 0 || form != TileForm.MirroredColumns))
        {
            (var doubles, var singles) = (TileFamily<double>.Create(form, bits), TileFamily<float>.Create(form, bits));
            Sweep<double>(form, doubles.Lanes, product => doubles.Cover(product), 1e-14);
            Sweep<float>(form, singles.Lanes, product => singles.Cover(product), 1e-5);
        }
    }

    // With AVX-512 these are the masked tiles, which have no software form.
    [Fact]
    public void RowsShorterThanAVectorMatchThePlainLoop()
    {
        var random = new Random(1);
        foreach (TileForm form in (TileForm[])[TileForm.Plain, TileForm.MirroredRows])
        {
            for (int columns = 1; columns < 16; columns++)
            {
                TileFamily<double> doubles = TileFamily<double>.Fitting(form, columns);
                TileFamily<float> singles = TileFamily<float>.Fitting(form, columns);
                foreach (int rows in Enumerable.Range(1, 9).Append(19))
                {
                    Check<double>(random, form, rows, columns, random.Next(1, 12), product => doubles.Cover(product), 1e-14);
                    Check<float>(random, form, rows, columns, random.Next(1, 12), product => singles.Cover(product), 1e-5);
                }
            }
        }
    }

    [Fact]
    public void ThePortableKernelMatchesThePlainLoop()
    {
        Sweep<double>(TileForm.Plain, 300, product => PortableKernels<double>.ScaledAdds(product), 1e-14);
        Sweep<float>(TileForm.Plain, 3, product => PortableKernels<float>.ScaledAdds(product), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void BandKernelsMatchThePlainLoop(int bits)
    {
        for (int lines = 1; lines <= 9; lines++)
        {
            CheckBand<double>(bits, lines, 1e-14);
            CheckBand<float>(bits, lines, 1e-5);
        }
    }

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void FoldKernelsMatchThePlainLoop(int bits)
    {
        for (int extra = -1; extra < 36; extra++)
        {
            CheckFold<double>(bits, (bits / 64) + extra, 0);
            CheckFold<float>(bits, (bits / 32) + extra, 2e-7);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void PointKernelsMatchThePlainLoop(int bits)
    {
        var random = new Random(bits);
        for (int trial = 0; trial < 60; trial++)
        {
            int dimension = 1 + (trial % 5), lanes = 32 * random.Next(1, 4);
            int[] extents = [.. Enumerable.Range(0, dimension).Select(_ => random.Next(1, 30 / dimension))];
            double[] values = random.NextSigned(extents.Aggregate((a, b) => a * b)),
                weights = random.NextSigned(extents.Sum() * lanes);
            double[] expected =
                [.. Enumerable.Range(0, lanes).Select(q => Modes.Apply([.. extents.Select((n, axis) => ModeMatrix.Dense(
                1, n, [.. Enumerable.Range(extents[..axis].Sum(), n).Select(row => weights[(row * lanes) + q])]))], values)[0])];
            Guarded<double> tensor = new(values), matrices = new(weights), results = new(lanes), checkedResults = new(lanes);
            fixed (double* v = tensor.Span, w = matrices.Span, r = results.Span)
            fixed (int* shape = extents)
            {
                PointKernels.Contract(bits, v, shape, dimension, w, lanes, r);
            }

            PointContraction.Contract(tensor.Span, extents, matrices.Span, lanes, checkedResults.Span);
            Numbers.AssertClose(expected, results.Read(), 1e-13);
            Numbers.AssertClose(expected, checkedResults.Read(), 1e-13);
            double[] firstQuery = [.. weights.Where((_, i) => i % lanes == 0)];
            Assert.Equal(expected[0], PointContraction.ContractOne(tensor.Span, extents, firstQuery), 1e-13);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void ChebyshevKernelsMatchTheCosineFormula(int bits)
    {
        const int Lanes = 64, Terms = 9;
        double[] nodes = [1, 1.5, 4, 5], x = [1, 4, .. new Random(bits).NextSigned(Lanes - 2).Select(t => 3 + (2 * t))];
        Guarded<double> queries = new([.. x[..^1], 5.25]), rows = new(Lanes * Terms);
        fixed (double* q = queries.Span, n = nodes, r = rows.Span)
        {
            PointKernels.Chebyshev(bits, q, Lanes, n, nodes.Length, Terms, r);
        }

        Numbers.AssertClose([.. x[..^1].Select(at => nodes.Min(node => Math.Abs(at - node))), -0.25], queries.Read(), 0);
        for (int n = 0; n < Terms; n++)
        {
            double[] expected = [.. x[..^1].Select(at => Math.Cos(n * Math.Acos((at - 3) / 2)))];
            Numbers.AssertClose(expected, rows.Read().AsSpan(n * Lanes, Lanes - 1), 1e-14);
        }
    }

    [Fact]
    public void PointContractionRefusesWrongSizes()
    {
        Assert.Throws<ArgumentOutOfRangeException>("lanes", () =>
            PointContraction.Contract([1], [1], new double[8], 8, new double[8]));
        Assert.Throws<ArgumentException>("values", () => PointContraction.Contract([1], [2], new double[64], 32, new double[32]));
        Assert.Throws<ArgumentException>("weights", () =>
            PointContraction.Contract([1, 2], [2], new double[32], 32, new double[32]));
        Assert.Throws<ArgumentException>("results", () =>
            PointContraction.Contract([1], [1], new double[32], 32, new double[31]));
    }

    private static void CheckFold<T>(int bits, int nodes, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Lines = 3;
        int length = LineFold<T>.Length(nodes);
        double[] values = new Random(nodes).NextSigned(Lines * nodes);
        Guarded<T> input = new(values), output = new(Lines * length);
        fixed (T* source = input.Span, target = output.Span)
        {
            FoldKernels.Fold(bits, new Slices<T>(Lines, source, nodes, target, length), nodes);
        }

        double[] expected = [..
            from line in values.Chunk(nodes)
            from k in Enumerable.Range(0, length / 2)
            from sign in (int[])[1, -1]
            select line[k] + (sign * line[nodes - 1 - k])];
        Numbers.AssertClose(expected, output.Read(), tolerance);
    }

    private static void CheckBand<T>(int bits, int lines, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Nodes = 11;
        int lanes = BandKernels.Vectors * Math.Max(1, bits / (8 * sizeof(T)));
        Panel[] panels =
        [
            new(0, lanes, 0, 1, false),
            new(lanes, lanes, 4, Nodes - 4, false, Offset: lanes) { Lead = lines % 3, Trail = 2 * (lines / 4) },
        ];
        var random = new Random(lines);
        double[] values = random.NextSigned(lines * Nodes), weights = random.NextSigned(Nodes * lanes);
        Guarded<T> input = new(values), packed = new(weights), output = new(lines * 2 * lanes);
        fixed (T* source = input.Span, w = packed.Span, target = output.Span)
        {
            var slices = new Slices<T>(lines, source, Nodes, target, 2 * lanes);
            BandKernels.Multiply(bits, panels, w, slices, ahead: lines % 2 * lanes);
        }

        double[] expected = [..
            from line in Enumerable.Range(0, lines)
            from panel in panels
            from lane in Enumerable.Range(0, lanes)
            let steps = lane < lanes / 2
                ? Enumerable.Range(0, panel.Depth - panel.Trail)
                : Enumerable.Range(panel.Lead, panel.Depth - panel.Lead)
            select steps.Sum(k =>
                values[(line * Nodes) + panel.First + k] * weights[panel.Offset + (k * lanes) + lane])];
        Numbers.AssertClose(expected, output.Read(), tolerance);
    }

    // Up to 8 rows and 7 vectors reach each kernel alone; larger products join several.
    private static void Sweep<T>(TileForm form, int lanes, Action<KernelOperands<T>> run, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(lanes);
        foreach (int rows in Enumerable.Range(1, 9).Append(19))
        {
            foreach (int vectors in Enumerable.Range(1, 7).Append(11))
            {
                int ragged = vectors == 1 || form == TileForm.MirroredColumns ? 0 : random.Next(lanes);
                Check(random, form, rows, (vectors * lanes) - ragged, random.Next(1, 12), run, tolerance);
            }
        }
    }

    private static void Check<T>(
        Random random, TileForm form, int rows, int columns, int depth, Action<KernelOperands<T>> run, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // C has room for the mirror images both ways, and spare columns that must keep their values.
        int stride = (2 * columns) + 3, aStride = 2 * (rows + depth + 1);
        double[] a = random.NextSigned(aStride * aStride), b = random.NextSigned((depth + 1) * stride),
            c = random.NextSigned(2 * rows * stride);
        Guarded<T> left = new(a), right = new(b), result = new(c);
        (int aRow, int aStep) = form == TileForm.MirroredRows || (form == TileForm.Plain && random.Next(2) == 0)
            ? (1, aStride) : (aStride, form == TileForm.Plain ? 1 : 2);
        int points = form == TileForm.MirroredColumns ? columns / 2 : columns;
        bool isScaled = form != TileForm.Plain && random.Next(2) == 0;
        int mirror = form == TileForm.MirroredRows ? ((2 * rows) - 1) * stride : (2 * points) - 1;
        var update = form == TileForm.Plain ? (Update)random.Next(-1, 2) : Update.Set;
        fixed (T* pa = left.Span, pb = right.Span, pc = result.Span)
        {
            KernelOperands<T> product = new() { Form = form, Update = update, Rows = rows, Columns = columns, Depth = depth };
            T* cursor = pc;
            product.Mirror = pc + mirror;
            product.IsScaled = isScaled;
            product.Cursor = random.Next(2) == 0 ? &cursor : null;
            run(product with { A = pa, ARow = aRow, AStep = aStep, B = pb, BStep = stride, C = pc, CRow = stride });
        }

        for (int n = 0; n < rows * points; n++)
        {
            (int i, int j) = Math.DivRem(n, points);
            if (form == TileForm.Plain)
            {
                double sum = Enumerable.Range(0, depth).Sum(k => a[(i * aRow) + (k * aStep)] * b[(k * stride) + j]);
                c[(i * stride) + j] = update == Update.Set ? sum : c[(i * stride) + j] + (update == Update.Add ? sum : -sum);
                continue;
            }

            bool byRows = form == TileForm.MirroredRows;
            int steps = byRows ? (depth + 1) / 2 : depth;
            double Data(int k, int odd) => byRows
                ? b[(k * stride) + j] + ((1 - (2 * odd)) * b[((depth - 1 - k) * stride) + j])
                : a[(i * aRow) + (2 * k) + odd];
            double Weight(int k, int odd) => byRows ? a[(k * aStep) + (2 * i) + odd] : b[(k * stride) + (2 * j) + odd];
            double Half(int odd) => Enumerable.Range(0, steps).Sum(k => Weight(k, odd) * Data(k, odd));
            double Scale(int image) => isScaled ? Weight(steps, image) : 1;
            c[(i * stride) + j] = Scale(0) * (Half(0) + Half(1));
            c[byRows ? mirror - (i * stride) + j : mirror + (i * stride) - j] = Scale(1) * (Half(0) - Half(1));
        }

        Numbers.AssertClose(c, result.Read(), tolerance);
    }
}
