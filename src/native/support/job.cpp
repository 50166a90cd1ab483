#include "support/job.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

#if __has_include(<sys/resource.h>)
#include <sys/resource.h>
#endif

namespace cuppers {
namespace {

thread_local Job* current_job = nullptr;

// Below this a job never asks how much is free, because asking costs more than a small job does.
constexpr std::int64_t unchecked = 16 << 20;
constexpr std::chrono::milliseconds longest_wait(50);

// Unwinds a worker after another has failed.
struct Stopped {};

// The addresses that a thread takes for its stack and its heap, used or not.
constexpr std::size_t addresses_per_thread = 160 << 20;

bool addresses_are_limited() {
#ifdef RLIMIT_AS
    for (const auto kind : {RLIMIT_AS, RLIMIT_DATA})
        if (rlimit limit; getrlimit(kind, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            return true;
#endif
    return false;
}

// The runtime allocates a thread's own variables at their first use, and aborts if it cannot.
void allocate_thread_variables() {
    // Asking after exceptions uses those of the runtime. `volatile` keeps the call from being
    // dropped.
    [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
}

// Counts the threads that have passed some point, for others to wait on.
class Tally {
  public:
    void add() {
        const std::lock_guard lock(mutex_);
        ++count_;
        changed_.notify_all();
    }
    // Gives up after a moment, so that the caller can report.
    bool reaches(std::size_t count) {
        std::unique_lock lock(mutex_);
        return changed_.wait_for(lock, longest_wait, [&] { return count_ >= count; });
    }
    void wait_for(std::size_t count) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return count_ >= count; });
    }

  private:
    std::mutex mutex_;
    std::condition_variable changed_;
    std::size_t count_ = 0;
};

// Starts work(worker) for worker = 1 … count - 1, or for as many as the system allows.
template <class Work>
std::vector<std::thread> start_threads(int count, Work work) {
    std::vector<std::thread> threads;
    threads.reserve(std::size_t(count));
    try {
        for (int worker = 1; worker < count; ++worker) threads.emplace_back(work, worker);
    } catch (const std::system_error&) {  // the threads that did start do the work
    } catch (const std::bad_alloc&) {
    }
    return threads;
}

}  // namespace

Job::Job(int threads, double interval, std::function<std::size_t()> room,
         std::function<void(const char*, double)> report)
    : threads_(threads),
      interval_(interval),
      room_(std::move(room)),
      report_(std::move(report)),
      outer_(std::exchange(current_job, this)) {}

Job::~Job() { current_job = outer_; }

Job* Job::current() { return current_job; }

std::int64_t Job::limit() {
    if (limit_ < 0) limit_ = static_cast<std::int64_t>(room_());
    return limit_;
}

void Job::foresee(double bytes) {
    const double total = double(used_) + bytes;
    if (total > double(unchecked) && total > double(limit())) throw TooLarge();
}

void Job::charge(std::size_t bytes) {
    foresee(double(bytes));
    used_ += static_cast<std::int64_t>(bytes);
}

void Job::poll(double done) {
    if (stopped_) throw Stopped();
    const double reached = is_aside_ ? 0 : stage_start_ + stage_width_ * std::min(done, 1.0);
    for (double known = done_; known < reached && !done_.compare_exchange_weak(known, reached);) {
    }
    if (std::this_thread::get_id() != caller_ || Clock::now() - reported_ < interval_) return;
    report_(stage_, done_);
    reported_ = Clock::now();
}

void Job::run(int count, const std::function<void(int)>& work) {
    std::mutex failure_mutex;
    std::exception_ptr failure;
    const auto guarded = [&](const auto& action) {
        try {
            action();
        } catch (const Stopped&) {
        } catch (...) {
            const std::lock_guard lock(failure_mutex);
            if (!failure) failure = std::current_exception();
            stopped_ = true;
        }
    };

    // Under ulimit only threads that fit are started, and none works until all have their
    // variables, since work could use up the room for them.
    const bool limited = addresses_are_limited();
    if (limited) count = int(std::min(std::size_t(count), 1 + room_() / addresses_per_thread));
    Tally ready, signals_to_start, ended;
    std::vector<std::thread> helpers = start_threads(count, [&](int worker) {
        allocate_thread_variables();
        current_job = this;
        ready.add();
        if (limited) signals_to_start.wait_for(1);
        guarded([&] { work(worker); });
        ended.add();
    });
    if (limited) ready.wait_for(helpers.size());
    signals_to_start.add();

    guarded([&] { work(0); });
    while (!ended.reaches(helpers.size())) guarded([&] { poll(); });
    for (std::thread& helper : helpers) helper.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace cuppers
