// Semi-Lagrangian advection: the new value at a node is the old one at the foot of its characteristic. With a steady
// velocity whose components each depend on their own coordinate, the feet form a grid too, and one plan serves every step.
using Hgf;

const int steps = 200;
const double timeStep = 0.005;
(double u, double v) = (0.6, -0.4);

GridAxis axis = GridAxis.Uniform(-1, 1, 128);
var grid = new TensorGrid(axis, axis);
var feet = new TensorGrid(
    GridAxis.Uniform(-1 - (u * timeStep), 1 - (u * timeStep), axis.Count),
    GridAxis.Uniform(-1 - (v * timeStep), 1 - (v * timeStep), axis.Count));

// Epsilon times the spacing is 0.57: flat enough for 13 digits inside, narrow enough not to amplify errors at the edges.
// Feet on the inflow side lie outside the grid, and take the boundary's value.
var plan = GridResampler.Create(grid, feet, new() { Epsilon = 36, Outside = OutsidePolicy.Clamp });

double[] density = grid.Sample(p => Blob(p[0], p[1]));
double[] next = new double[density.Length];
for (int step = 0; step < steps; step++)
{
    plan.Apply(density, next);
    (density, next) = (next, density);
}

const double time = steps * timeStep;
double[] exact = grid.Sample(p => Blob(p[0] - (u * time), p[1] - (v * time)));
double error = density.Zip(exact, (a, b) => Math.Abs(a - b)).Max();
Console.WriteLine($"After {steps} steps on {grid} nodes the largest error is {error:0.0e0}");
return error < 1e-9 ? 0 : 1;

static double Blob(double x, double y) => Math.Exp(-60 * (((x + 0.3) * (x + 0.3)) + ((y - 0.2) * (y - 0.2))));
