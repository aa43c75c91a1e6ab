using Hgf.Contraction;

namespace Hgf.Axes;

/// <summary>
/// Points that lie whole cells apart on a uniform periodic axis, as the feet of an advection step do. Such an axis looks the same
/// from every node, so the weights of one point, rotated, serve them all.
/// </summary>
internal sealed class Translates
{
    private readonly int _nodes;

    /// <summary>The cells from the model to each point, going forwards round the axis.</summary>
    private readonly int[] _cells;

    private Translates(int nodes, double model, int[] cells)
    {
        _nodes = nodes;
        _cells = cells;
        Model = model;
    }

    /// <summary>The point whose weights are needed: the one nearest the middle, where a short run does not wrap round.</summary>
    public double Model { get; }

    /// <summary>Null unless the points, in the frame's coordinates, are such. Points on nodes keep their exact rows.</summary>
    public static Translates? Find(AxisFrame frame, double[] points)
    {
        double[] nodes = frame.Nodes;
        if (frame.Period == 0 || !frame.IsUniform || points.Length < 2)
        {
            return null;
        }

        double step = frame.Period / nodes.Length;
        double slack = AxisFrame.PointSlack * frame.Period;
        for (int k = 0; k < nodes.Length; k++)
        {
            if (Math.Abs(nodes[k] - nodes[0] - (k * step)) > slack)
            {
                return null;
            }
        }

        double[] x = Array.ConvertAll(points, frame.Wrap);
        double model = x.MinBy(at => Math.Abs(at - nodes[nodes.Length / 2]));
        int[] cells = new int[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            double apart = Math.Round((x[i] - model) / step);
            if (!(Math.Abs(x[i] - model - (apart * step)) <= slack) || frame.NodeAt(x[i]) >= 0)
            {
                return null;
            }

            cells[i] = AxisFrame.Modulo((int)apart, nodes.Length);
        }

        return new(nodes.Length, model, cells);
    }

    /// <summary>The rows of all points, from that of the <see cref="Model"/>. They share their memory.</summary>
    /// <remarks>A run that wraps round becomes a whole row. The trend's weight stays on the first node.</remarks>
    public ModeMatrix Matrix(in ModeRow model)
    {
        double[] twice = new double[2 * _nodes];
        model.Run.CopyTo(twice.AsMemory(model.First));
        model.Run.CopyTo(twice.AsMemory(model.First + _nodes));
        ReadOnlyMemory<double> run = twice.AsMemory(model.First, model.Run.Length);

        var rows = new ModeRow[_cells.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            int first = (model.First + _cells[i]) % _nodes;
            rows[i] = first + run.Length <= _nodes
                ? new(first, run, model.Head)
                : new(0, twice.AsMemory(_nodes - _cells[i], _nodes), model.Head);
        }

        return new(_nodes, rows);
    }
}
