needsPackage "Dmodules";
D = QQ[x, dx, WeylAlgebra => {x => dx}];
I = ideal((x^3 - x - 1)*(x^2 + 1)*dx - 9*(3*x^2 - 1)*(x^2 + 1) - 12*x*(x^3 - x - 1) - (x^3 - x - 1)*(x^2 + 1));
seconds = first elapsedTiming (W = WeylClosure I);
print("SECONDS " | toString seconds);
