namespace Hgf.Generators.FixedShapes;

/// <summary>Emits what looped kernels keep from call to call: their working memory, and the packed weights.</summary>
internal static class PackingEmitter
{
    public static void Workspace(SourceWriter writer, VectorType type, long length) => writer.Line($$"""
        // Its buffers and weights. They are pinned, since a move would shift them against their cache lines.
        [ThreadStatic]
        private static {{type.Element}}[] t_workspace{{type.Label}};

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static ref {{type.Element}} Workspace{{type.Label}}()
        {
            {{type.Element}}[] memory =
                t_workspace{{type.Label}} ??= GC.AllocateArray<{{type.Element}}>({{length}}, pinned: true);
            nint address = Unsafe.ByteOffset(ref Unsafe.NullRef<{{type.Element}}>(), ref memory[0]);
            return ref Unsafe.AddByteOffset(ref memory[0], -address & {{Limits.CacheLineBytes - 1}});
        }
        """);

    public static void Pack(SourceWriter writer, string element) => writer.Line($$"""
        // Packs the weights unless they are the last call's, and says whether they are mirrored. "known" holds those weights,
        // and then the answer. New memory is all zeros, which is right for a matrix of zeros.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static bool Pack(
            ref {{element}} given, int points, int nodes, bool transposes, bool mayMirror,
            ref {{element}} known, ref {{element}} packed)
        {
            Span<{{element}}> weights = MemoryMarshal.CreateSpan(ref given, points * nodes);
            Span<{{element}}> copy = MemoryMarshal.CreateSpan(ref known, points * nodes);
            ref {{element}} isMirrored = ref Unsafe.Add(ref known, points * nodes);
            if (!MemoryMarshal.AsBytes(weights).SequenceEqual(MemoryMarshal.AsBytes(copy)))
            {
                weights.CopyTo(copy);
                isMirrored = mayMirror && IsMirrored(weights) ? 1 : 0;
                if (isMirrored != 0) Fold(weights, points, nodes, transposes, ref packed);
                else if (transposes) Transpose(weights, points, nodes, ref packed);
            }

            return isMirrored != 0;
        }

        // Folding mixes each value with its mirror image, which would cost a sparse matrix its exact results.
        private static bool IsMirrored(ReadOnlySpan<{{element}}> weights)
        {
            int zeros = 0;
            for (int front = 0, back = weights.Length - 1; front <= back; front++, back--)
            {
                if (weights[front] != weights[back]) return false;
                if (weights[front] == 0) zeros += 2;
            }

            return zeros < 0.4 * weights.Length;
        }

        // An even and an odd weight for each pair of nodes. The middle node is added to itself, so it is halved once more.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Fold(
            ReadOnlySpan<{{element}}> weights, int points, int nodes, bool transposes, ref {{element}} packed)
        {
            int half = (points + 1) / 2, terms = (nodes + 1) / 2 * 2;
            int pointStep = transposes ? 1 : terms, termStep = transposes ? half : 1;
            for (int i = 0; i < half; i++)
            {
                ReadOnlySpan<{{element}}> row = weights.Slice(i * nodes, nodes);
                for (int k = 0, back = nodes - 1; k <= back; k++, back--)
                {
                    {{element}} front = row[k] / 2, rear = row[back] / 2;
                    ref {{element}} even = ref Unsafe.Add(ref packed, (i * pointStep) + (2 * k * termStep));
                    even = k == back ? front : front + rear;
                    Unsafe.Add(ref even, termStep) = front - rear;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Transpose(ReadOnlySpan<{{element}}> weights, int points, int nodes, ref {{element}} packed)
        {
            for (int i = 0; i < points; i++)
            {
                nint place = i;
                foreach ({{element}} weight in weights.Slice(i * nodes, nodes))
                {
                    Unsafe.Add(ref packed, place) = weight;
                    place += points;
                }
            }
        }
        """);
}
