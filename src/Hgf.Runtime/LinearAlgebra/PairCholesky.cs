using Hgf.Contraction;

namespace Hgf.LinearAlgebra;

/// <summary>A = UᵀDU in double-double, for a symmetric positive definite matrix. U has a unit diagonal.</summary>
internal sealed class PairCholesky
{
    /// <summary>The rows eliminated together, so that each later row is fetched from memory once for all of them.</summary>
    private const int PanelRows = 16;

    // Row k holds U from the vector that contains column k on, with zeros up to and on the diagonal.
    private readonly PairVector[][] _rows;
    private readonly PairVector[] _pivots;

    private PairCholesky(PairVector[][] rows) => (_rows, _pivots) = (rows, new PairVector[rows.Length]);

    /// <summary>Returns null if the matrix is not positive definite in this precision.</summary>
    /// <param name="rows">Row k of A from the vector that contains its diagonal on. They are overwritten and kept.</param>
    /// <param name="execution">Threads, cancellation and progress.</param>
    public static PairCholesky? TryFactor(PairVector[][] rows, ExecutionOptions execution)
    {
        var factors = new PairCholesky(rows);
        int n = rows.Length;
        for (int first = 0; first < n; first += PanelRows)
        {
            (int start, int end) = (first, Math.Min(first + PanelRows, n));
            for (int k = start; k < end; k++)
            {
                factors.Eliminate(k, start, k);
                if (!factors.TryPivot(k))
                {
                    return null;
                }
            }

            ExecutionOptions threads =
                Workers.Worth(10.0 * PanelRows * (n - end) * (n - end), execution) with { Progress = null };
            Workers.For(n - end, threads, i => factors.Eliminate(end + i, start, end));
            execution.Checkpoint(1 - Math.Pow((double)(n - end) / n, 3));
        }

        return factors;
    }

    /// <summary>x ← A⁻¹x.</summary>
    public void Solve(PairVector[] x)
    {
        Forward(x, 0);
        for (int k = _rows.Length - 1; k >= 0; k--)
        {
            PairRow.Set(x, k, (PairRow.Get(x, k) / _pivots[k]) - PairRow.Dot(_rows[k], x.AsSpan(k / PairVector.Count)));
        }
    }

    /// <summary>(A⁻¹)ₖₖ.</summary>
    public double InverseDiagonal(int k)
    {
        var x = new PairVector[PairRow.Vectors(_rows.Length)];
        PairRow.Set(x, k, new(1));
        Forward(x, k);
        double sum = 0;
        for (int i = k; i < _rows.Length; i++)
        {
            double entry = PairRow.Get(x, i).High[0];
            sum += entry * entry / _pivots[i].High[0];
        }

        return sum;
    }

    /// <summary>x ← U⁻ᵀx, for an x that is zero before <paramref name="first"/>.</summary>
    private void Forward(PairVector[] x, int first)
    {
        for (int k = first; k < _rows.Length; k++)
        {
            PairRow.SubtractScaled(_rows[k], PairRow.Get(x, k), x.AsSpan(k / PairVector.Count));
        }
    }

    private void Eliminate(int row, int first, int end)
    {
        for (int k = first; k < end; k++)
        {
            ReadOnlySpan<PairVector> above = _rows[k].AsSpan(^_rows[row].Length);
            PairRow.SubtractScaled(above, PairRow.Get(above, row % PairVector.Count) * _pivots[k], _rows[row]);
        }
    }

    private bool TryPivot(int k)
    {
        PairVector[] row = _rows[k];
        _pivots[k] = PairRow.Get(row, k % PairVector.Count);
        for (int lane = 0; lane <= k % PairVector.Count; lane++)
        {
            PairRow.Set(row, lane, default);
        }

        PairVector inverse = new PairVector(1) / _pivots[k];
        for (int i = 0; i < row.Length; i++)
        {
            row[i] *= inverse;
        }

        return _pivots[k].High[0] > 0;
    }
}
