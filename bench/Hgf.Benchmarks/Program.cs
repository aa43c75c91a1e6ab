using Hgf.Benchmarks.Comparison;

if (args is ["compare", .. var rest])
{
    return Sections.Run(rest);
}

#if !NATIVE
BenchmarkDotNet.Running.BenchmarkSwitcher.FromAssembly(typeof(Sections).Assembly).Run(args);
#endif
return 0;
