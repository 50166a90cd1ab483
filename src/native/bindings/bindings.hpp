// What the bindings share. Python checks every argument before it calls them.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <cstring>
#include <initializer_list>
#include <memory>
#include <thread>

#include "support/compiler.hpp"
#include "support/points.hpp"

namespace cuppers {

namespace nb = nanobind;

template <class T, std::size_t Dimensions>
using Input = nb::ndarray<const T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class T>
using Output = nb::ndarray<nb::numpy, T>;

template <class Array, class T = std::remove_const_t<typename Array::Scalar>>
Vec<T> to_vec(const Array& array) {
    return Vec<T>(array.data(), array.data() + array.size());
}

inline Points to_points(const Input<double, 2>& array, std::vector<double> period) {
    return {array.data(), to_index(array.shape(0)), array.shape(1), std::move(period)};
}

// An array that owns `items`.
template <class T>
Output<T> to_array(Vec<T> items, std::initializer_list<std::size_t> shape) {
    auto owned = std::make_unique<Vec<T>>(std::move(items));
    T* data = owned->data();
    const nb::capsule owner(owned.get(),
                            [](void* vec) noexcept { delete static_cast<Vec<T>*>(vec); });
    owned.release();
    return Output<T>(data, shape, owner);
}

// An array of rows, each `width` wide.
template <class T>
Output<T> to_rows(Vec<T> items, std::size_t width) {
    const std::size_t count = items.size() / width;
    return to_array(std::move(items), {count, width});
}

// The same for structs that hold nothing but indices.
template <class Row>
Output<Index> rows_of(const Vec<Row>& rows) {
    constexpr std::size_t width = sizeof(Row) / sizeof(Index);
    Vec<Index> items(rows.size() * width);
    if (!rows.empty()) std::memcpy(items.data(), rows.data(), rows.size() * sizeof(Row));
    return to_rows(std::move(items), width);
}

// While Python exits, it ends a daemon thread that asks for the GIL by unwinding its stack, and
// that would abort the process. Such a thread waits here for the exit instead.
template <class Acquire>
CUPPERS_NOINLINE void acquire_or_wait(Acquire acquire) {
    struct Trap {
        bool armed = true;
        ~Trap() {
            while (armed) std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } trap;
    acquire();
    trap.armed = false;
}

class WithoutGil {
  public:
    ~WithoutGil() {
        acquire_or_wait([&] { PyEval_RestoreThread(state_); });
    }

  private:
    PyThreadState* state_ = PyEval_SaveThread();
};

class WithGil {
  public:
    WithGil() {
        while (!Py_IsInitialized()) std::this_thread::sleep_for(std::chrono::hours(1));
        acquire_or_wait([&] { state_ = PyGILState_Ensure(); });
    }
    ~WithGil() { PyGILState_Release(state_); }

  private:
    PyGILState_STATE state_{};
};

// Runs work() as a job, without the GIL. `watch` is a cuppers._impl.support.watch.Watch.
template <class Work>
auto with_job(nb::handle watch, Work work) {
    const int threads = nb::cast<int>(watch.attr("threads"));
    const double interval = nb::cast<double>(watch.attr("interval"));
    const double done_before = nb::cast<double>(watch.attr("done"));
    const WithoutGil released;
    Job running(
        threads, interval,
        [watch] {
            const WithGil held;
            return nb::cast<std::size_t>(watch.attr("room")());
        },
        [watch](const char* stage, double done) {
            const WithGil held;
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
            watch.attr("report")(stage, done);
        });
    running.resume(done_before);
    return work();
}

void bind_complex(nb::module_& module);
void bind_rips(nb::module_& module);
void bind_cech(nb::module_& module);
void bind_cubical(nb::module_& module);
void bind_matching(nb::module_& module);
void bind_cohomology(nb::module_& module);
void bind_many(nb::module_& module);

}  // namespace cuppers
