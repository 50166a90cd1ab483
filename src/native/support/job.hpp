// What one call into the core may spend: threads, memory, and the user's patience.
//
// A Job belongs to one call. Each thread that works for it points to it, so that allocations are
// charged to it and long loops can ask it whether to stop. Nothing is shared between jobs.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <thread>
#include <utility>
#include <vector>

namespace cuppers {

// The job needs more memory than is free, or more simplices than an Index can number.
struct TooLarge : std::bad_alloc {};

class Job {
  public:
    // `room` tells how many more bytes are free. `report` hears of the stage and the fraction of
    // the whole job that is done, which only grows. It is called on the calling thread once in
    // `interval` seconds, and throws to stop the job.
    Job(int threads, double interval, std::function<std::size_t()> room,
        std::function<void(const char*, double)> report);
    ~Job();
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    // The job that this thread works for, if any.
    static Job* current();

    int threads() const { return threads_; }
    void charge(std::size_t bytes);
    void refund(std::size_t bytes) { used_ -= static_cast<std::int64_t>(bytes); }
    // Throws TooLarge if `bytes` more would not fit.
    void foresee(double bytes);
    // Goes on from where an earlier call, for the same user's job, left off.
    void resume(double done) { done_ = done; }
    // A stage is expected to take this share of the work that is left.
    void begin(const char* stage, double share = 0.3) {
        if (is_aside_) return;
        stage_ = stage;
        stage_start_ = done_;
        stage_width_ = share * (1 - stage_start_);
    }
    // Throws if the job is to stop. `done` is the fraction of the stage, if it is known.
    void poll(double done = 0);
    // Runs work(worker) for worker = 0 … count - 1 at once, and rethrows the first exception. Only
    // worker 0 is sure to run, since the system may refuse threads.
    void run(int count, const std::function<void(int)>& work);

    // While one lives, the work is a small trial, and counts for no progress.
    class Aside {
      public:
        Aside() { current()->is_aside_ = true; }
        ~Aside() { current()->is_aside_ = false; }
    };

  private:
    using Clock = std::chrono::steady_clock;
    std::int64_t limit();

    int threads_;
    std::chrono::duration<double> interval_;
    std::function<std::size_t()> room_;
    std::function<void(const char*, double)> report_;
    Job* outer_;
    std::thread::id caller_ = std::this_thread::get_id();
    Clock::time_point reported_ = Clock::now();
    const char* stage_ = "starting";
    double stage_start_ = 0, stage_width_ = 0;
    bool is_aside_ = false;
    std::atomic<double> done_{0};
    std::atomic<std::int64_t> used_{0}, limit_{-1};
    std::atomic<bool> stopped_{false};
};

inline Job& job() { return *Job::current(); }

// Polls the job from a tight loop, once in so many steps of work.
class Pace {
  public:
    void step(std::size_t work = 1) {
        if (is_due(work)) job().poll();
    }
    void step(std::size_t work, std::size_t done, std::size_t total) {
        if (is_due(work)) job().poll(double(done) / double(total));
    }

  private:
    static constexpr std::size_t interval = 1 << 14;

    bool is_due(std::size_t work) {
        work_ += work;
        if (work_ < interval) return false;
        work_ = 0;
        return true;
    }

    std::size_t work_ = 0;
};

// Calls task(i, worker) once for each i < count. Each worker takes its tasks in ascending order.
template <class Task>
void parallel_for(std::size_t count, int workers, Task task) {
    std::atomic<std::size_t> next{0};
    Job& owner = job();
    const auto work = [&](int worker) {
        for (std::size_t i; (i = next++) < count;) {
            task(i, worker);
            if (count > 1) owner.poll(double(i) / double(count));
        }
    };
    if (workers > 1 && count > 1)
        owner.run(count < std::size_t(workers) ? int(count) : workers, work);
    else
        work(0);
}

// What each worker of a parallel_for keeps between its tasks. The worker makes it on first use.
template <class T>
class PerWorker {
  public:
    explicit PerWorker(int workers) : kept_(std::size_t(workers)) {}
    template <class... Arguments>
    T& get(int worker, Arguments&&... arguments) {
        std::unique_ptr<T>& mine = kept_[std::size_t(worker)];
        if (!mine) mine = std::make_unique<T>(std::forward<Arguments>(arguments)...);
        return *mine;
    }
    template <class Visit>
    void for_each(Visit visit) {
        for (auto& kept : kept_)
            if (kept) visit(*kept);
    }

  private:
    std::vector<std::unique_ptr<T>> kept_;
};

// The workers worth starting for `work` steps of a few nanoseconds each.
inline int workers_for(std::size_t work) {
    const std::size_t worthwhile = 1 + work / 100000;
    return worthwhile < std::size_t(job().threads()) ? int(worthwhile) : job().threads();
}

// Calls work(first, last) on stretches that cover 0 … count - 1, in parallel.
template <class Work>
void in_stretches(std::size_t count, Work work) {
    const std::size_t tasks = 1 + count / 32768;
    parallel_for(tasks, workers_for(count), [&](std::size_t task, int) {
        work(count * task / tasks, count * (task + 1) / tasks);
    });
}

}  // namespace cuppers
