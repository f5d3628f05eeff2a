needsPackage "Dmodules";
D = QQ[x, y, dx, dy, WeylAlgebra => {x => dx, y => dy}];
I = ideal(x*y*(x + y - 1)*(x - y)*dx - (2*y*(x + y - 1)*(x - y) - x*y*(x - y) + x*y*(x + y - 1)), x*y*(x + y - 1)*(x - y)*dy - (3*x*(x + y - 1)*(x - y) - x*y*(x - y) - x*y*(x + y - 1)));
seconds = first elapsedTiming (W = WeylClosure I);
print("SECONDS " | toString seconds);
