/// Keeps a notebook's links true in a copy of another kind, or in another folder.
module Planner.Notebooks.Links

open System.Text.RegularExpressions

/// A link to a notebook beside this one gets the extension. Any other relative link gets `home`, the way from the
/// copy back to the original's folder.
let redirect (extension: string) (home: string) (markdown: string) : string =
    Regex.Replace(
        markdown,
        """(?<=\]\(|href=")(?<path>[\w.][\w./%-]*\.(?:dib|ipynb|md|csv|m|png|svg|fs|cs))(?=[#)"])""",
        fun (found: Match) ->
            let sibling = Regex.Match(found.Value, @"^(?:\./)?([^/]+)\.(?:dib|ipynb)$")

            if sibling.Success then
                sibling.Groups[1].Value + extension
            else
                $"{home}/{found.Value}"
    )
