/// An executed notebook as one HTML page that reads offline.
module Planner.Notebooks.Page

open System.IO
open System.Net
open System.Reflection
open System.Text.RegularExpressions
open Markdig
open Markdig.Extensions.AutoIdentifiers
open Planner.Notebooks.Notebook

let private pipeline =
    MarkdownPipelineBuilder().UsePipeTables().UseMathematics().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build()

/// Markdig leaves each equation's TeX in an element of the class "math".
let private prose (markdown: string) : string =
    let typeset (found: Match) =
        let tex = WebUtility.HtmlDecode found.Groups["tex"].Value

        if found.Groups["tag"].Value = "div" then
            $"<div class=\"displayed\">{Equations.svg true tex}</div>"
        else
            Equations.svg false tex

    Regex.Replace(
        Markdown.ToHtml(markdown, pipeline),
        """(?s)<(?<tag>div|span) class="math">\s*\\[\[(](?<tex>.*?)\\[\])]\s*</\k<tag>>""",
        typeset
    )

/// Just enough colour to tell comments, strings and keywords apart, in F# and C#.
let private highlighted (source: string) : string =
    let tokens =
        """(?<comment>//.*)|(?<string>"(?:\\.|[^"\\])*")|"""
        + """(?<keyword>\b(?:let|open|fun|for|in|do|if|then|else|match|with|var|using|new)\b)"""

    Regex.Replace(
        Planner.Wording.escape source,
        tokens,
        fun (found: Match) ->
            let kind =
                [ "comment"; "string"; "keyword" ]
                |> List.find (fun name -> found.Groups[name].Success)

            $"<span class=\"{kind}\">{found.Value}</span>"
    )

let private cell (shown: Cell) : string =
    match shown with
    | Prose markdown -> prose markdown
    | Code(language, source, outputs) ->
        String.concat
            "\n"
            [ $"<pre class=\"code\" data-language=\"{languageName language}\"><code>{highlighted source}</code></pre>"
              for output in outputs do
                  match output with
                  | Markup html -> html
                  | Plain text -> $"<pre class=\"printed\">{Planner.Wording.escape text}</pre>" ]

/// The text of a file in Resources.
let resource (name: string) : string =
    use reader =
        new StreamReader(Assembly.GetExecutingAssembly().GetManifestResourceStream name)

    reader.ReadToEnd()

let render (cells: Cell list) : string =
    let title =
        cells
        |> List.tryPick (function
            | Prose markdown -> Some(markdown.Split('\n').[0].TrimStart('#', ' '))
            | Code _ -> None)

    $"""<style>{resource "notebook.css"}</style>""" :: List.map cell cells
    |> String.concat "\n"
    |> Planner.Pages.Html.page (defaultArg title "Notebook")
