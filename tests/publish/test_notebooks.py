import pickle

from symact import Basis, adue, plot, sult, x


def test_a_plot_shows_itself_in_a_notebook():
    figure = pickle.loads(pickle.dumps(plot(adue(x), (x, 20, 30), Basis(sult, 0.05))))
    assert figure._repr_png_().startswith(b"\x89PNG")
