# What an editor shows for each key. A key takes the entry that matches the longest end of its path.
$schema: Where an editor finds this format.
name: A name for results and generated code.
description: One line for listings and reports.
parameters: Numbers or constant expressions. They stay symbolic, and --set changes them.
definitions: Abbreviations, by name.

# Problems
equations: One for each field, such as "u_t = diff(k*u_x, x)". One with no time derivative is a constraint.
functions: Functions that the caller of a generated solver may supply, such as "g(t)", each with the formula that serves otherwise.
tables: Functions of one argument that are given by rows, by name.
tables.points: The rows, as pairs of an argument and a value.
tables.file: A CSV file, in or below the folder of this problem.
tables.by: The heading or the number of the column of arguments; or those of a column of dates and one of times.
tables.value: The heading or the number of the column of values.
tables.between: How the rows are joined. The default is linear.
tables.outside: What an argument beyond the rows gives. The default is an error.
tables.missing: With skip, rows with no value are left out.
tables.decimal: The decimal mark, where the file leaves that open.
tables.dates: The order of day and month, where the file leaves that open; or whether plain numbers are a spreadsheet's serial dates.
tables.origin: The date or the time of day at which t is 0.
tables.unit: What t counts, for dates and times of day. The default is seconds.
probes: Numbers that are recorded through a run, such as "at(u_x, 0)" or "integral(u)".
problem.stop: A condition that ends a run, such as "centre >= 75".
coordinates: With polar, the axes are r and theta.
domain: An interval for each axis.
domain.x: "[left, right]"
domain.y: "[bottom, top]"
domain.z: "[front, back]"
domain.r: "[inner, outer] radius, in polar coordinates. From 0, the domain is a disk."
domain.theta: "[0, 2*pi], in polar coordinates."
problem.time: "[start, end], where the end may be the earlier one; or `steady`."
problem.initial: Each field at the start, and u_t where an equation has u_tt. `exact` takes the exact solution.
problem.boundary: periodic, absorbing, or conditions for each side, such as "u = 0" or "u_x + u = exact".
all: Conditions for every side, beside its own.
left: At the lower end of x. [] is an end with no condition.
right: At the upper end of x. [] is an end with no condition.
bottom: At the lower end of y.
top: At the upper end of y.
front: At the lower end of z.
back: At the upper end of z.
inner: On the inner circle of a ring.
outer: On the outer circle of a disk or a ring.
exact: The solution, by field. Errors are measured against it.
invariants: Densities by name, whose integrals are reported.
parts: Terms of the right side by name, for a scheme that treats them apart. They must add up. A system gives a list for each.
lumped: The unknowns that depend on t alone. Each has an equation, in which the fields stand inside `integral` or `at`.
manufactured: Adds to each equation the source that makes `exact` its solution.
pointSources: Each adds amplitude(t) times a delta to the right side of an equation.
field: The field whose equation takes the source.
pointSources.at: One coordinate for each axis.
amplitude: A function of t.
interfaces: "The places where layers meet, each as `{x: 0.3}` or `{x: 0.3, resistance: 0.01}`."
interfaces.x: Where it lies along x.
interfaces.y: Where it lies along y.
interfaces.z: Where it lies along z.
interfaces.r: Its radius.
resistance: The jump of a field across the interface, over its flux. With several fields, give it by their names.
hamiltonian: The energy, for schemes that are built from one.
coordinate: The field that is the coordinate.
momentum: The field that is its momentum.
density: The energy density, in values and slopes.
rotatingFrame: The rate at which the frame of the grid turns.
boundState: Asks for a steady state, in place of a span of time.
masses: The mass of each field.
initialFrom: The problem whose result the initial values draw on.
reference: Values to compare with by hand. Nothing is computed from them.
freeSpace: Values on the unbounded domain. Nothing is computed from them.
movingBoundary: An end that moves by a law of its own.
side: The end that moves.
position: A name for where the front stands, such as s.
movingBoundary.initial: Where the front starts.
condition: Its law, linear in its speed, such as "s_t = -u_x".
movingBoundary.exact: Its position as a function of t, if known.

# Schemes
extends: A catalogue scheme to start from. Within each section, the keys given here replace its own.
source: Where the method is published.
notes: Remarks that `inspect` shows.
order: The order that is claimed. It is checked.
order.space: The claimed order in h.
order.time: The claimed order in dt.
space: The basis or the differences, and where the equation is taken.
fourier: A Fourier basis on periodic axes.
modes: How many modes are kept.
chebyshev: A Chebyshev basis on bounded axes. A scheme that extends another can take it away with false.
axes: What each bounded axis takes, beside a Fourier basis on the periodic ones.
axes.x: What the x axis takes.
axes.y: What the y axis takes.
axes.z: What the z axis takes.
axes.r: What the radius takes.
basis: One of bspline, trigonometric, pieces and knots.
bspline: The degree of the B-splines.
continuity: The highest derivative that is continuous at a knot, or -1 for none. By default, the degree less 1.
trigonometric: The degree of the trigonometric B-splines.
pieces: One basis function, cell by cell from the left, in s from 0 to 1.
mirror: The pieces are the left half of a symmetric function.
basis.knots: Rows u, u_x, u_xx and so on, as weights on the coefficients j + offset.
offsets: The offset of each weight.
differences: Central differences, by order; or compact ones, by offsets.
differences.order: An even order.
compact: The offsets of the compact formulas, such as [-1, 0, 1].
conservative: Differences whole what the problem writes as diff(flux, x) or laplacian(e).
differences.staggered: Puts some fields midway between the nodes, as the equations suggest.
summationByParts: Closes each side with a block that sums by parts, and imposes the conditions by penalty terms.
time.staggered: The shares of a step by which two groups of fields advance in turn, such as ["1/2", 1, "1/2"].
stencils: A stencil for each derivative, by name, such as u_x or u_yy. The rest take the differences.
stencils.weights: A weight for each offset, to be divided by the power of h. Derived if absent.
stencils.compact: The offsets of the derivative on the left side of a compact formula.
compactWeights: A weight for each offset of the left side. Derived if absent.
upwind: The offsets are for a wave that moves to the right, and are mirrored where it moves to the left.
stencils.conservative: The stencil acts on the flux; an upwind one acts on its two parts (f +/- alpha u)/2.
stencils.repeat: The name of a lower derivative, whose stencil is applied as often as it takes.
energy: Takes the equations as the gradient of the problem's discrete energy.
slopes: Each way of writing a slope, as a list of offsets.
collocate: Where the equation is taken. By default, where the basis functions peak.
volumes: Finite volumes. The unknowns are the averages over the cells.
reconstruct: The values at the faces of a cell. A name from the catalogue, a limiter, or WENO.
limiter: The slope is this formula in r times u[j+1] - u[j], where r is the difference before over that one.
weno: The order of WENO, which is odd.
reconstruct.weight: The weight of a stencil, from its linear weight d and its smoothness indicator beta.
volumes.flux: The numerical flux, by name or as a formula.
flux.formula: The flux through a face, from the states uL and uR, with f, radius, slowest, fastest and waves.
variables: With characteristic, the strengths of the waves are reconstructed in place of the conserved fields.
positive: Keeps positive what the equations divide by or take a root of, and any fields that are listed.
space.flux: The numerical flux between discontinuous elements, by name or as a formula.
galerkin: Galerkin weights in place of collocation.
points: Gauss points in a cell.
galerkin.ends: Test functions that satisfy the conditions; or conditions that replace the outer test functions.
cancel: Removes the leading error term of some derivatives.
errorOf: The derivatives to correct, such as [u_x, u_xx].
using: Estimates the term from the sites beside, or by differentiating the equation.
cancel.ends: Extrapolates the correction where it does not fit, or leaves it out.
nodal: Weights neighbouring rows by the basis's knot values.
mesh: An uneven mesh. With `uneven`, the solver takes its knots at run time. With `interfaces`, each of those gets a node. With `adaptive`, the knots follow the solution to a tolerance.
mesh.knots: &knots All the knots, from end to end.
map: The fraction of the domain at which knot j lies, in s = j/cells. It may use `cells`, `peclet` and any parameter.
mesh.definitions: &ofMap Abbreviations for the map.
mesh.x: The mesh along x alone.
mesh.y: The mesh along y alone.
mesh.z: The mesh along z alone.
x.knots: *knots
y.knots: *knots
z.knots: *knots
x.definitions: *ofMap
y.definitions: *ofMap
z.definitions: *ofMap
time: A tableau, a formula or steps.
tableau: A name from `schemegen list`; or A, b and c; or nodes; or theta.
A: The rows of the Butcher matrix, as exact expressions.
Gamma: The weights of the Jacobian, which make this a Rosenbrock method. It is lower triangular.
algebraic: The Rosenbrock method keeps its order with algebraic equations of index 1, so its arguments need not meet the conditions.
b: The weights of the stages.
c: The times of the stages. By default, the row sums of A.
embedded: Second weights for the same stages, which estimate the error of a step.
nodes: The collocation method on these nodes.
theta: The weight of the new level.
terms: Another tableau, with the same nodes, for each class of terms.
formula: The equation for level n+1, such as "u[n+1] = u[n] + dt*u_t[n]". Or a list, in which each earlier formula finds a level inside the step.
levels: The names of levels inside the step, each with its time, such as n + 1/2.
carry: The quantities of the scheme's own, each with its start value. A name such as phi[n-1/2] lies at the half levels.
keeps: What the scheme keeps at any dt, by name, as integrals and carried numbers.
dissipates: What never rises at any dt, by name, as integrals and carried numbers.
form: The class of equations, with names for their parts, such as "u_t = d*u_xx + q".
velocity: The first and the last level of the difference that stands for u_t.
start: How the first levels are found.
start.tableau: A tableau that takes one step for each missing level.
taylor: The degree of a Taylor polynomial.
value: An expression in the initial values and their time derivatives.
start.formula: A one-step formula.
next: A catalogue scheme that goes on from the first value.
step: The one dt that the formula is derived for, such as h/sqrt(c2).
flows: Lists of steps by name, which other steps call.
steps: Statements, calls of flows, and blocks, in order.
repeat: How many times the steps are taken.
if: The test under which the steps are taken.
else: The steps that are taken otherwise.
stop: With `whole`, what follows a round if the run is interrupted. The fields must then be the solution at t.
whole: The steps cover the whole span of time, which they know as `span`.
exponential: On splines and differences, the tableau that takes each exponential of L in one step.
steady: Repeats the steps until a steady state is found.
first: Steps that are taken once, beforehand.
until: The test that ends the search.
limit: The greatest number of repetitions.
report: The names of the values to report.
requires: What must hold of the problem, each with its message.
directions: Applies the formula axis by axis, or only factors its matrix so.
time.invariants: The scheme's own densities, over levels n and n-1.
recurrence: Equations for the stages u[j] of an explicit method, and for their coefficients, in j and the number of stages s.
stages: The number of stages of a recurrence. With 0, the default, each step takes as many as the spectral radius needs.
l1: The L1 formula, for problems with Caputo's derivative.
l1.grading: Level n of N lies at (n/N)^grading of the span of time. By default 1, which gives even steps.
l1.tolerance: The relative error of the sum of exponentials that keeps the history. With 0, every step is summed. By default 1e-10.
l1.centred: Takes equations of first order in time at the half level too.
time.parts: The parts of a splitting, each with its own rule. A name is a class of terms, a part that the problem names, or else what is left.
split: The order in which the parts advance, each over its span, as in A(dt/2), B(dt), A(dt/2).
parts.exact: Takes the part's flow in closed form, where it has one.
otherwise: Another formula, for a problem that is not of the form.
linearize: How nonlinear equations are solved. By default, newton.
rule: newton and fixed-point iterate to round-off. The others take a fixed number of solves.
corrections: Solves after the first.
at: Where frozen factors are taken.
lag: Which terms are taken from the last iterate.
boundary: The end rows and the initial fit. By default, a closure that keeps the order.
closure: Collocation at the Greville points, or ghost coefficients.
dirichlet: At a Dirichlet end, takes u_t from the condition, or collocates the equation as well.
extra: More end rows, such as "u_x = 0".
fit: The end rows of the initial interpolation. A bare derivative matches that of the initial data.
absorbing: A formula for sides that let waves out, with x pointing outwards.
only: Refuses any other kind of end.
moving: The right end recedes by one cell a step.
rewrite: Order reduction in x.
highestDerivative: New fields stand for derivatives until none is higher than this.
constraint: Their definitions hold at each level, or are averaged by the time rule.
choose: A parameter whose value is a word.
cases: The entry for each such word.
