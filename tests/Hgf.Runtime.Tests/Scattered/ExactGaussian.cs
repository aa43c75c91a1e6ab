using System.Numerics;

namespace Hgf.Runtime.Tests.Scattered;

/// <summary>The plain Gaussian system, solved in fixed point with hundreds of bits. It shares no code with the library.</summary>
internal sealed class ExactGaussian
{
    private readonly int _bits;
    private readonly int _dimension;
    private readonly BigInteger[] _shape;
    private readonly BigInteger[][] _nodes;
    private readonly BigInteger[] _weights;

    public ExactGaussian(double[] points, double[,] shape, double[] values, double smoothing = 0, int bits = 512)
    {
        (_bits, _dimension) = (bits, shape.GetLength(0));
        _shape = [.. shape.Cast<double>().Select(Fixed)];
        _nodes = [.. points.Select(Fixed).Chunk(_dimension)];
        _weights = [.. values.Select(Fixed)];
        int n = _nodes.Length;
        BigInteger[][] a = [.. _nodes.Select((x, i) => _nodes.Select((y, j) => j < i ? 0 : Kernel(x, y)).ToArray())];
        for (int k = 0; k < n; k++)
        {
            a[k][k] += Fixed(smoothing);
            if (a[k][k] < BigInteger.One << 80)
            {
                throw new InvalidOperationException("The reference needs more bits.");
            }

            for (int i = k + 1; i < n; i++)
            {
                BigInteger factor = (a[k][i] << _bits) / a[k][k];
                _weights[i] -= (factor * _weights[k]) >> _bits;
                for (int j = i; j < n; j++)
                {
                    a[i][j] -= (factor * a[k][j]) >> _bits;
                }
            }
        }

        for (int k = n - 1; k >= 0; k--)
        {
            BigInteger rest =
                Enumerable.Range(k + 1, n - k - 1).Aggregate(BigInteger.Zero, (sum, j) => sum + (a[k][j] * _weights[j]));
            _weights[k] = ((_weights[k] << _bits) - rest) / a[k][k];
        }
    }

    /// <summary>The values, or a derivative by central differences with a step of 2⁻³⁰.</summary>
    public double[] Evaluate(double[] points, params int[] orders) =>
        [.. points.Select(Fixed).Chunk(_dimension).Select(
            x => Math.ScaleB((double)(Derivative(x, orders) >> (_bits - 200)), -200))];

    private BigInteger Derivative(BigInteger[] x, int[] orders)
    {
        int axis = Array.FindIndex(orders, order => order > 0);
        if (axis < 0)
        {
            return _nodes.Zip(_weights, (node, weight) => Kernel(x, node) * weight).Aggregate(BigInteger.Add) >> _bits;
        }

        int[] lower = [.. orders.Select((order, i) => i == axis ? order - 1 : order)];
        BigInteger At(int sign) =>
            Derivative([.. x.Select((value, i) => i == axis ? value + (sign * (BigInteger.One << (_bits - 30))) : value)], lower);
        return (At(1) - At(-1)) << 29;
    }

    private BigInteger Fixed(double x) =>
        x == 0 ? 0 : new BigInteger(Math.ScaleB(x, 52 - Math.ILogB(x))) << (_bits + Math.ILogB(x) - 52);

    private BigInteger Kernel(BigInteger[] x, BigInteger[] y)
    {
        const int Halvings = 24;
        BigInteger exponent = 0;
        for (int i = 0; i < _shape.Length; i++)
        {
            exponent -= _shape[i] * (x[i / _dimension] - y[i / _dimension]) * (x[i % _dimension] - y[i % _dimension]);
        }

        exponent >>= (2 * _bits) + Halvings;
        BigInteger sum = BigInteger.One << _bits;
        BigInteger term = sum;
        for (int k = 1; !term.IsZero; k++)
        {
            sum += term = ((term * exponent) >> _bits) / k;
        }

        for (int i = 0; i < Halvings; i++)
        {
            sum = (sum * sum) >> _bits;
        }

        return sum;
    }
}
