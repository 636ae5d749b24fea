namespace CemFunctional.Cli;

/// <summary>Pun and Cheung's six tables: for each θ, the unknowns, L² error and energy error of each step.</summary>
internal static class Published
{
    private const string First = "Example 1: channels", Second = "Example 2: channelized";

    public static readonly PaperTable[] FirstExample =
    [
        new(First, theta: 0, rate: 0.0568, rows:
        [
            (512, 36.507255e-2, 59.595264e-2), (737, 0.518217e-2, 6.547061e-2), (940, 0.037000e-2, 1.017706e-2),
            (1056, 0.007833e-2, 0.242581e-2),
        ]),
        new(First, theta: 0.3, rate: 0.3079, rows:
        [
            (512, 36.507255e-2, 59.595264e-2), (533, 7.749803e-2, 27.445575e-2), (557, 1.269979e-2, 11.161632e-2),
            (596, 0.328987e-2, 5.458823e-2), (653, 0.131134e-2, 3.029020e-2),
        ]),
        new(First, theta: 0.6, rate: 0.7008, rows:
        [
            (512, 36.507255e-2, 59.595264e-2), (521, 26.211906e-2, 49.888899e-2), (531, 14.030041e-2, 36.631615e-2),
            (541, 4.574557e-2, 21.141146e-2), (554, 1.616813e-2, 12.649745e-2), (568, 0.723712e-2, 8.445237e-2),
            (586, 0.384609e-2, 6.027194e-2),
        ]),
    ];

    public static readonly PaperTable[] SecondExample =
    [
        new(Second, theta: 0, rate: 0.1463, rows:
        [
            (512, 46.799045e-2, 66.972703e-2), (737, 0.533127e-2, 7.126747e-2), (829, 0.013156e-2, 0.807402e-2),
            (887, 0.008870e-2, 0.308805e-2),
        ]),
        new(Second, theta: 0.3, rate: 0.3329, rows:
        [
            (512, 46.799045e-2, 66.972703e-2), (536, 15.586852e-2, 38.639358e-2), (556, 2.285647e-2, 14.834456e-2),
            (579, 0.616199e-2, 7.719475e-2), (617, 0.139157e-2, 3.544308e-2),
        ]),
        new(Second, theta: 0.6, rate: 0.6049, rows:
        [
            (512, 46.799045e-2, 66.972703e-2), (524, 28.303085e-2, 52.086409e-2), (535, 15.962970e-2, 39.149738e-2),
            (547, 6.981006e-2, 25.936662e-2), (559, 3.145128e-2, 17.428573e-2), (570, 1.194350e-2, 10.751979e-2),
            (583, 0.454958e-2, 6.656748e-2),
        ]),
    ];
}
