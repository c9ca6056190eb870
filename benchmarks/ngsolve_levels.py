"""The peer of `levels.py`: the levels of the regular octagon by NGSolve and scipy's `eigsh`. It prints them as JSON.

Run it with a Python that has NGSolve: python ngsolve_levels.py COUNT ORDER MESH_SIZE
"""

import json
import sys
import time
from typing import Any

import ngsolve
import numpy as np
from netgen.geom2d import SplineGeometry
from scipy import sparse
from scipy.sparse.linalg import eigsh

CORNERS = 2**-0.25 * np.exp(1j * np.pi * (2 * np.arange(8) + 1) / 8)


def octagon(order: int, size: float) -> Any:
    """Each side is an arc of a circle, which a spline gives exactly if its middle point is where the tangents meet."""
    geometry = SplineGeometry()
    corners = [geometry.AppendPoint(z.real, z.imag) for z in CORNERS]
    centre = (1 + abs(CORNERS[0]) ** 2) / (2 * CORNERS[0].real)
    tangents_meet = centre - (centre**2 - 1) / (centre - CORNERS[0].real)
    for k in range(8):
        z = tangents_meet * np.exp(1j * np.pi * k / 4)
        geometry.Append(["spline3", corners[k - 1], geometry.AppendPoint(z.real, z.imag), corners[k]], bc=str(k))
    mesh = ngsolve.Mesh(geometry.GenerateMesh(maxh=size))
    mesh.Curve(order)
    return mesh


def gluing(mesh: Any, space: Any) -> Any:
    """The matrix from the glued unknowns to all. On its side, a generator is the reflection in the middle line."""
    places = np.array([complex(*vertex.point) for vertex in mesh.vertices])
    edges = {tuple(sorted(v.nr for v in edge.vertices)): edge for edge in mesh.edges}
    same_as = np.arange(space.ndof)
    signs = np.ones(space.ndof)
    for piece in mesh.Elements(ngsolve.BND):
        if (side := int(piece.mat)) >= 4:
            ends = sorted(v.nr for v in piece.vertices)
            images = [int(abs(places + 1j**side * places[v].conjugate()).argmin()) for v in ends]
            same_as[ends] = images
            ours, theirs = (list(space.GetDofNrs(edges[tuple(sorted(x))])) for x in (ends, images))
            same_as[ours] = theirs
            # An edge's functions run from its lower vertex to its higher one.
            signs[ours] = (1 if images[0] < images[1] else -1) ** np.arange(len(ours))
    corners = [int(abs(places - z).argmin()) for z in CORNERS]
    same_as[corners] = corners[0]
    return sparse.csr_array((signs, (np.arange(space.ndof), np.unique(same_as, return_inverse=True)[1])))


def levels(count: int, order: int, size: float) -> list[float]:
    mesh = octagon(order, size)
    space = ngsolve.H1(mesh, order=order)
    u, v = space.TnT()
    dx = ngsolve.dx(bonus_intorder=10)
    area = 4 / (1 - ngsolve.x**2 - ngsolve.y**2) ** 2
    glue = gluing(mesh, space)
    matrices = []
    for form in (ngsolve.grad(u) * ngsolve.grad(v) * dx, area * u * v * dx):
        assembled = ngsolve.BilinearForm(form).Assemble()  # It owns the arrays, and must outlive their copying.
        values, columns, starts = map(np.array, assembled.mat.CSR())
        matrices.append((glue.T @ sparse.csr_array((values, columns, starts.astype(int))) @ glue).tocsc())
    return sorted(eigsh(matrices[0], count, matrices[1], sigma=-1, return_eigenvectors=False))


if __name__ == "__main__":
    start = time.process_time()
    found = levels(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
    print(json.dumps({"seconds": time.process_time() - start, "levels": found}))
