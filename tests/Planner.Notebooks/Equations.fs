/// Typesets TeX with CSharpMath as inline SVG, so that a page needs no script and no font for its equations.
module Planner.Notebooks.Equations

open System
open System.Collections.Generic
open System.Drawing
open System.Net
open System.Numerics
open System.Text
open CSharpMath.Atom
open CSharpMath.Rendering.FrontEnd

/// Collects all that is drawn as the data of SVG paths.
type private Canvas() =
    let saved = Stack<Matrix3x2>()
    let shapes = StringBuilder()
    let mutable transform = Matrix3x2.Identity

    let add (command: string) (points: (float32 * float32) list) =
        shapes.Append command |> ignore

        for x, y in points do
            let at = Vector2.Transform(Vector2(x, y), transform)
            shapes.Append(FormattableString.Invariant $"{at.X:F0} {at.Y:F0} ") |> ignore

    let polygon (corners: (float32 * float32) list) =
        add "<path d=\"M" corners
        add "Z\"/>" []

    member _.Shapes: string = shapes.ToString()

    interface ICanvas with
        member _.Width = 0.0f
        member _.Height = 0.0f
        member val DefaultColor = Color.Black with get, set
        member val CurrentColor = Nullable() with get, set
        member val CurrentStyle = PaintStyle.Fill with get, set
        member _.Save() = saved.Push transform
        member _.Restore() = transform <- saved.Pop()

        member _.Translate(x, y) =
            transform <- Matrix3x2.CreateTranslation(x, y) * transform

        member _.Scale(x, y) =
            transform <- Matrix3x2.CreateScale(x, y) * transform

        // Rectangles are only highlights and frames, which the page does without.
        member _.FillRect(_, _, _, _) = ()
        member _.StrokeRect(_, _, _, _) = ()

        // Every rule in an equation is horizontal.
        member _.DrawLine(left, y, right, _, thickness) =
            let half = thickness / 2.0f
            polygon [ left, y - half; right, y - half; right, y + half; left, y + half ]

        member _.StartNewPath() =
            add "<path d=\"" []

            { new Path() with
                member _.Foreground
                    with get () = Nullable()
                    and set _ = ()

                member _.MoveTo(x, y) = add "M" [ x, y ]
                member _.LineTo(x, y) = add "L" [ x, y ]
                member _.Curve3(x1, y1, x, y) = add "Q" [ x1, y1; x, y ]
                member _.Curve4(x1, y1, x2, y2, x, y) = add "C" [ x1, y1; x2, y2; x, y ]
                // Filling closes every contour.
                member _.CloseContour() = ()
                member _.Dispose() = add "\"/>" [] }

type private Painter() =
    inherit MathPainter<ICanvas, Color>()
    override _.WrapCanvas canvas = canvas
    override _.WrapColor colour = colour
    override _.UnwrapColor colour = colour

/// The typesetter's fonts keep caches that threads may not share.
let private fonts = obj ()

/// It raises on TeX that cannot be set, so that no page is written with an equation missing.
let svg (isDisplayed: bool) (tex: string) : string =
    lock fonts (fun () ->
        let style = if isDisplayed then LineStyle.Display else LineStyle.Text
        let painter = Painter(FontSize = 400.0f, LineStyle = style, LaTeX = tex)

        if not (isNull painter.ErrorMessage) then
            invalidOp $"Cannot typeset {tex}: {painter.ErrorMessage}"

        let canvas = Canvas()
        painter.Draw(canvas, 0.0f, 0.0f)
        let box = painter.Display

        let em (length: float32) =
            FormattableString.Invariant $"{length / 470.0f:F3}em"

        let height = box.Ascent + box.Descent

        $"""<svg class="equation" role="img" aria-label="{WebUtility.HtmlEncode tex}" """
        + $"""viewBox="0 {-int box.Ascent} {int box.Width} {int height}" """
        + $"""style="width:{em box.Width};height:{em height};vertical-align:{em -box.Descent}">{canvas.Shapes}</svg>""")
