using Hgf.Benchmarks;
using Hgf.Benchmarks.Comparison;

if (args is ["compare", .. var rest])
{
    return Sections.Run(rest);
}

if (args is ["time", var shape])
{
    NativeBuild.Answer(Shape.Parse(shape));
    return 0;
}

#if !NATIVE
BenchmarkDotNet.Running.BenchmarkSwitcher.FromAssembly(typeof(Sections).Assembly).Run(args);
#endif
return 0;
