using System.Text.Json;
using System.Text.Json.Serialization;

namespace Planner.Benchmarks;

/// <summary>
/// The finished runs, one file each under artifacts/bench, so that an interrupted benchmark can go on.
/// </summary>
internal sealed class Results(double scale)
{
    public static JsonSerializerOptions Json { get; } =
        new()
        {
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            IgnoreReadOnlyProperties = true,
            Converters = { new JsonStringEnumConverter() },
        };

    /// <summary>Multiplies every time limit; 1 but for trials.</summary>
    public double Scale => scale;

    public string Folder { get; } =
        Directory
            .CreateDirectory(Path.Combine(Catalogue.Root, "artifacts", "bench", scale == 1 ? "runs" : $"trial-{scale}"))
            .FullName;

    public Result? this[Job job] =>
        File.Exists(PathOf(job, "json"))
            ? JsonSerializer.Deserialize<Result>(File.ReadAllText(PathOf(job, "json")), Json)
            : null;

    public void Keep(Job job, Result result, IEnumerable<string> log)
    {
        File.WriteAllLines(PathOf(job, "log"), log);
        File.WriteAllText(PathOf(job, "part"), JsonSerializer.Serialize(result, Json));
        File.Move(PathOf(job, "part"), PathOf(job, "json"), overwrite: true);
    }

    public void Forget(Job job) => File.Delete(PathOf(job, "json"));

    private string PathOf(Job job, string extension) =>
        Path.Combine(Folder, $"{job.ToString().Replace(' ', '_')}.{extension}");
}
