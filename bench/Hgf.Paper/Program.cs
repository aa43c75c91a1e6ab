// Reruns the table and the experiments of Yurova and Kormann, arXiv 1709.02164.
// It prints Markdown tables, and draws the figures into the folder given, or artifacts/paper.
using Hgf.Paper;

string folder = Directory.CreateDirectory(args is [string given] ? given : Path.Combine("artifacts", "paper")).FullName;
AxisExperiments.Table();
AxisExperiments.ErrorAgainstEpsilon(folder);
AxisExperiments.Conditioning(folder);
AxisExperiments.UniformNodes(folder);
SpaceExperiments.Convergence(folder);
SpaceExperiments.Anisotropy(folder);
Console.WriteLine($"\nThe figures are in {folder}");
