// Every script loads this file. Build what it names once, from the repository's root:
//     dotnet publish Laws -o artifacts/scripts
// dotnet-script runs a script beside copies of the assemblies named here and no others, so the indirect ones are named too.
#r "../artifacts/scripts/BitMiracle.LibTiff.NET.dll"
#r "../artifacts/scripts/CemFunctional.dll"
#r "../artifacts/scripts/CemFunctional.Laws.dll"
#r "../artifacts/scripts/CemFunctional.Numerics.dll"
#r "../artifacts/scripts/FsCheck.dll"
#r "../artifacts/scripts/FSharp.Core.dll"
#r "../artifacts/scripts/LanguageExt.Core.dll"
#r "../artifacts/scripts/MathNet.Numerics.dll"
#r "../artifacts/scripts/Microsoft.Bcl.AsyncInterfaces.dll"
#r "../artifacts/scripts/OxyPlot.dll"
#r "../artifacts/scripts/PureHDF.dll"
#r "../artifacts/scripts/System.IO.Hashing.dll"
