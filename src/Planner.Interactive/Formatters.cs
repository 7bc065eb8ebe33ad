using Deedle;
using Microsoft.DotNet.Interactive.Formatting;
using Planner.Pages;
using Plotly.NET;

namespace Planner.Interactive;

/// <summary>Tells the kernel how to show cases, results, frames and charts.</summary>
internal static class Formatters
{
    public static void Register()
    {
        foreach (var (type, summarise) in Summary.all)
        {
            Add(type, value => Pages.Html.summary(summarise.Invoke(value)));
        }

        Add(typeof(Frame<,>), value => Pages.Html.frame((IFrame)value));
        Add(typeof(Series<,>), value => Pages.Html.frame(AsFrame((dynamic)value)));
        Add(typeof(GenericChart), value => Pages.Html.chart((GenericChart)value));
    }

    private static Frame<TKey, string> AsFrame<TKey, TValue>(Series<TKey, TValue> series) => new(["value"], [series]);

    private static void Add(Type type, Func<object, string> html)
    {
        Formatter.Register(type, (value, writer) => writer.Write(html(value)), HtmlFormatter.MimeType);
        Formatter.Register(
            type,
            (value, writer) => writer.Write(Display.tryText(value)?.Value ?? value.ToString()),
            PlainTextFormatter.MimeType);
        Formatter.SetPreferredMimeTypesFor(type, HtmlFormatter.MimeType);
    }
}
