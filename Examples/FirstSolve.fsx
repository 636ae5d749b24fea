// The pipeline from F#. It takes the library from a NuGet source that has it, as docs/scripting.md sets one up.
#r "nuget: CemFunctional, 0.4.0"
open CemFunctional

let problem = Problem(Media.Channels(cells = 64), Boundary.Drop Axis.X, Source.None)

// The nodes whose indicator is above the mean.
let aboveMean =
    Marking.From(fun _ candidates ->
        let mean = candidates |> Seq.averageBy _.Value
        candidates |> Seq.filter (fun c -> c.Value >= mean) |> Seq.map _.Node)

let last =
    problem.Snapshots(blocks = [| 8; 8 |]).Auxiliary().Localize().Unfold(aboveMean, Enrichment.Residual())
    |> Seq.find (fun step ->
        printfn "%O" step
        step.EstimatedError < 1e-4)

printfn "The effective permeability is %.3f." last.Solution.EffectivePermeability.Value
