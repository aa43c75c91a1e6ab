using Hgf.Cli.Input;

namespace Hgf.Cli;

/// <summary>Names for the axes and outputs of any model, since one saved by a program may have none.</summary>
internal static class InterpolantLabels
{
    extension(Interpolant model)
    {
        public IReadOnlyList<string> InputLabels => model.InputNames.Count > 0
            ? model.InputNames
            : [.. Enumerable.Range(0, model.Dimension).Select(DataSet.InputName)];

        public IReadOnlyList<string> OutputLabels => model.OutputNames.Count > 0
            ? model.OutputNames
            : [.. Enumerable.Range(0, model.OutputCount).Select(output => DataSet.OutputName(output, model.OutputCount))];
    }
}
