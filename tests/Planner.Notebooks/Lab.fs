/// Sets a clone up for JupyterLab: the reader's working copies, and a kernel that only this clone knows.
module Planner.Notebooks.Lab

open System
open System.Diagnostics
open System.IO
open System.Text
open System.Text.Json

let advice =
    """JupyterLab is not on the PATH. Install it in one of these ways, and run this command again:
  micromamba create -y -p ./artifacts/jupyterlab -c conda-forge jupyterlab
  pip install jupyterlab"""

/// The clone's own JupyterLab, or the first on the PATH.
let find (clone: string) : string option =
    [ Path.Combine(clone, "artifacts", "jupyterlab", "bin", "jupyter-lab")
      Path.Combine(clone, "artifacts", "jupyterlab", "Scripts", "jupyter-lab.exe")
      yield! Dotnet.onPath [ "jupyter-lab"; "jupyter-lab.exe" ] ]
    |> List.tryFind File.Exists

/// Copies notebooks/ to lab/, with each .dib as an .ipynb. It returns the copies that were kept as the reader has them.
let copy (clone: string) : string list =
    let converted (path: string) =
        if Path.GetExtension path = ".dib" then
            let notebook = Ipynb.render (Links.redirect ".ipynb" ".") (Notebook.read path)
            $"{Path.GetFileNameWithoutExtension path}.ipynb", Encoding.UTF8.GetBytes notebook
        else
            Path.GetFileName path, File.ReadAllBytes path

    let isShown (path: string) =
        not (Path.GetFileName(path).StartsWith '.')

    let source = Path.Combine(clone, "notebooks")

    [ for folder in Seq.append [ source ] (Directory.GetDirectories(source, "*", SearchOption.AllDirectories)) do
          let relative = Path.GetRelativePath(source, folder)

          if
              folder = source
              || Array.forall isShown (relative.Split Path.DirectorySeparatorChar)
          then
              yield!
                  Directory.GetFiles folder
                  |> Seq.filter isShown
                  |> Seq.sort
                  |> Seq.map converted
                  |> List.ofSeq
                  |> Folder.refresh (Path.GetFullPath(Path.Combine(clone, "lab", relative))) ]

let private kernel (language: string) : string =
    JsonSerializer.Serialize(
        {| argv =
            [ "dotnet"
              "interactive"
              "jupyter"
              "--default-kernel"
              language
              "{connection_file}"
              // Without this, the kernel's HTTP port is open on every network interface.
              "--http-local-only"
              // The system picks the port. Given a range, two kernels that start together take the same one.
              "--http-port-range"
              "0-0" ]
           display_name = Ipynb.kernelTitle language
           language = Notebook.languageName language
           env = Map [ "DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT", "1" ] |},
        JsonSerializerOptions(WriteIndented = true)
    )

/// Registers the kernels inside the clone, and says how to start JupyterLab with them. Arguments go to JupyterLab.
let prepare (clone: string) (executable: string) (arguments: string list) : ProcessStartInfo =
    let home = Path.Combine(clone, "artifacts", "jupyter")

    for language in [ "fsharp"; "csharp" ] do
        let folder = Path.Combine(home, "kernels", Ipynb.kernelName language)
        Folder.write folder (fun _ -> false) [ "kernel.json", kernel language ]

    let first =
        Directory.GetFiles(Path.Combine(clone, "notebooks"), "*.dib")
        |> Array.min
        |> Path.GetFileNameWithoutExtension

    // The root is the clone, so that links reach the manual.
    let settings =
        [ "--ServerApp.ip=127.0.0.1"
          $"--ServerApp.root_dir={clone}"
          $"--LabApp.default_url=/lab/tree/lab/{first}.ipynb" ]

    let start =
        ProcessStartInfo(executable, settings @ arguments, WorkingDirectory = clone)

    // First on the path, so that a kernel of the same name that is registered for the user is not taken.
    start.Environment["JUPYTER_PATH"] <-
        $"""{home}{Path.PathSeparator}{Environment.GetEnvironmentVariable "JUPYTER_PATH"}""".TrimEnd Path.PathSeparator

    start.Environment["JUPYTERLAB_WORKSPACES_DIR"] <- Path.Combine(home, "workspaces")
    start
