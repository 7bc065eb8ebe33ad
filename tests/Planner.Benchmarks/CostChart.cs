using System.Text;
using System.Xml.Linq;

namespace Planner.Benchmarks;

/// <summary>A run of Planner in a family of cases, with the peer's that it is set against.</summary>
internal sealed record Curve(string Family, string Case, Result Ours, Result? Peer);

/// <summary>Cost against time as one picture, with a panel for each family.</summary>
internal static class CostChart
{
    private const double Width = 470,
        Height = 270,
        Left = 50,
        Top = 34,
        Plot = 290,
        Tall = 190,
        Highest = 40;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private static readonly string[] Colours =
    [
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#e69f00",
        "#56b4e9",
        "#000000",
        "#8c564b",
        "#7f7f7f",
        "#9467bd",
        "#bcbd22",
        "#e31a1c",
    ];

    public static string Of(IEnumerable<Curve> curves)
    {
        var families = curves.GroupBy(curve => curve.Family).ToList();
        var picture = Element(
            "svg",
            $"viewBox=0 0 {2 * Width} {Height * ((families.Count + 1) / 2)};font-family=sans-serif;font-size=12"
        );
        picture.Add(Element("rect", "width=100%;height=100%;fill=white"));
        foreach (var (index, family) in families.Index())
        {
            picture.Add(
                Element("g", $"transform=translate({Width * (index % 2)} {Height * (index / 2)})", [.. Panel(family)])
            );
        }

        return $"{picture}\n";
    }

    private static double X(double seconds) =>
        Math.Round(Left + (Plot * Math.Log(Math.Clamp(seconds, 0.1, 60) / 0.1) / Math.Log(600)), 1);

    private static double Y(double percent) =>
        Math.Round(Top + (Tall * (1 - Math.Sqrt(Math.Clamp(percent, 0, Highest) / Highest))), 1);

    private static IEnumerable<XElement> Panel(IGrouping<string, Curve> family)
    {
        yield return Element("text", $"x={Left};y=20;font-weight=bold", $"{family.Key}: cost above Planner's last");
        foreach (var percent in new[] { 0, 1, 5, 10, 20, Highest })
        {
            yield return Element("path", $"d=M{Left} {Y(percent)}h{Plot};stroke=#ddd");
            yield return Element("text", $"x={Left - 6};y={Y(percent) + 4};text-anchor=end", $"{percent}%");
        }

        foreach (var seconds in new[] { 0.1, 1, 6, 60 })
        {
            yield return Element("path", $"d=M{X(seconds)} {Top}v{Tall};stroke=#ddd");
            yield return Element("text", $"x={X(seconds)};y={Top + Tall + 17};text-anchor=middle", $"{seconds} s");
        }

        foreach (var (index, (_, name, ours, peer)) in family.Index())
        {
            double Above(double cost) => Y(100 * ((cost / ours.Cost) - 1));

            var (colour, path) = (Colours[index % Colours.Length], new StringBuilder());
            foreach (
                var point in ours
                    .History.Where(point => double.IsFinite(point.Cost))
                    .DistinctBy(point => Above(point.Cost))
            )
            {
                path.Append(
                    path.Length == 0
                        ? $"M{X(point.Seconds)} {Above(point.Cost)}"
                        : $"H{X(point.Seconds)}V{Above(point.Cost)}"
                );
            }

            yield return Element("path", $"d={path}H{X(ours.Seconds)};fill=none;stroke={colour};stroke-width=1.6");
            yield return Element("text", $"x={Left + Plot + 14};y={Top + 8 + (16 * index)};fill={colour}", name);
            if (peer is { HasPlan: true })
            {
                yield return Element(
                    "circle",
                    $"cx={X(peer.Seconds)};cy={Above(peer.Cost)};r=4;fill=white;stroke={colour};stroke-width=2"
                );
            }
        }
    }

    private static XElement Element(string name, string attributes, params object[] content) =>
        new(
            Svg + name,
            attributes.Split(';').Select(each => each.Split('=')).Select(pair => new XAttribute(pair[0], pair[1])),
            content
        );
}
