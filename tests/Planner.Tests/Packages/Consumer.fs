/// A folder outside the checkout that uses the packed packages, as a user's would.
module Planner.Tests.Packages.Consumer

open System.IO
open Expecto
open Planner.Notebooks
open Planner.Tests.Support

let packages () : string =
    let folder = inRepo "artifacts/packages"

    if not (Directory.Exists folder) then
        failtest "There are no packages yet: run `dotnet fsi build.fsx pack` first."

    Path.GetFullPath folder

let write (folder: string) (name: string) (text: string) : string =
    let path = Path.Combine(folder, name)
    File.WriteAllText(path, text)
    path

/// The line that tells a script or a notebook where the packages are.
let source () : string = $"#i @\"nuget: {packages ()}\""

let runScript (folder: string) (code: string) : string =
    Dotnet.run folder [ "fsi"; write folder "script.fsx" $"{source ()}\n{code}" ]

let runProgram (folder: string) (code: string) : string =
    let project =
        $"""<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>{packages ()}</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="TransmissionPlanner" Version="*" /></ItemGroup>
</Project>"""

    write folder "Program.cs" code |> ignore
    Dotnet.run folder [ "run"; "--project"; write folder "Program.csproj" project ]
