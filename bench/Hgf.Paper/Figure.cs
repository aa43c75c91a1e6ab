using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Hgf.Paper;

/// <summary>Curves over shared abscissae, with a logarithmic vertical axis.</summary>
internal sealed class Figure(string title, string xLabel, string yLabel, double[] x, bool isLogX = false)
{
    private readonly List<(string Name, double[] Y)> _curves = [];

    public Figure Add(string name, Func<double, double> y)
    {
        _curves.Add((name, Array.ConvertAll(x, value => y(value))));
        return this;
    }

    /// <summary>Prints the numbers as a table, and draws them.</summary>
    public void Publish(string folder, string name)
    {
        Markdown.Table(
            $"{title}: {yLabel}",
            [xLabel, .. _curves.Select(curve => curve.Name)],
            x.Select((value, i) => (string[])[$"{value:G3}", .. _curves.Select(curve => $"{curve.Y[i]:0.0e0}")]));

        var plot = new PlotModel { Title = title, TitleFontSize = 15, Background = OxyColors.White, DefaultFont = "sans-serif" };
        Axis horizontal = isLogX ? new LogarithmicAxis() : new LinearAxis();
        (horizontal.Position, horizontal.Title) = (AxisPosition.Bottom, xLabel);
        plot.Axes.Add(horizontal);
        var vertical = new LogarithmicAxis { Title = yLabel, StringFormat = "0e0", MajorGridlineStyle = LineStyle.Dot };
        plot.Axes.Add(vertical);

        // The exporter underestimates the width of text, so the axis title and the legend get room to spare.
        (vertical.AxisTitleDistance, vertical.MinorTickSize) = (16, 0);
        plot.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendLineSpacing = 8, LegendPadding = 32 });
        foreach ((int index, (string curve, double[] y)) in _curves.Index())
        {
            // Curves often coincide, so each has its own marker.
            var series = new LineSeries { Title = curve, MarkerType = (MarkerType)(1 + (index % 4)), StrokeThickness = 1.5 };
            series.Points.AddRange(x.Zip(y, (a, b) => double.IsNormal(b) ? new DataPoint(a, b) : DataPoint.Undefined));
            plot.Series.Add(series);
        }

        // Not every viewer honours SVG's baselines, so the exporter places the text itself.
        var exporter = new SvgExporter { Width = 760, Height = 400, UseVerticalTextAlignmentWorkaround = true };
        File.WriteAllText(Path.Combine(folder, name + ".svg"), exporter.ExportToString(plot));
    }
}
