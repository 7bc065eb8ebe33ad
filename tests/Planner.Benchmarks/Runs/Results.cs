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

    /// <summary>
    /// The result of a series within a time limit: of the run with that limit, or of a shorter one with a proof.
    /// </summary>
    public Result? Within(IEnumerable<Job> series, double seconds) =>
        series
            .Where(job => job.Seconds <= seconds)
            .Select(job => this[job] is { } result && (result.IsProved || job.Seconds == seconds) ? result : null)
            .FirstOrDefault(result => result is not null);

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
