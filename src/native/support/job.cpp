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
constexpr std::chrono::milliseconds report_interval(50);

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

}  // namespace

Job::Job(int threads, std::function<std::size_t()> room,
         std::function<void(const char*, double)> report)
    : threads_(threads),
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
    if (done >= 0) done_.store(done, std::memory_order_relaxed);
    if (std::this_thread::get_id() != caller_ || Clock::now() - reported_ < report_interval) return;
    report_(stage_, done_);
    reported_ = Clock::now();
}

void Job::run(int count, const std::function<void(int)>& work) {
    std::mutex mutex;
    std::condition_variable finished;
    std::size_t ended = 0;
    std::exception_ptr failure;
    const auto guarded = [&](const auto& action) {
        try {
            action();
        } catch (const Stopped&) {
        } catch (...) {
            const std::lock_guard lock(mutex);
            if (!failure) failure = std::current_exception();
            stopped_ = true;
        }
    };

    // The runtime allocates a thread's own variables at their first use, and aborts if it cannot.
    // So under ulimit only threads that fit are started, and none works until all have theirs.
    const bool limited = addresses_are_limited();
    if (limited) count = int(std::min(std::size_t(count), 1 + room_() / addresses_per_thread));
    std::unique_lock gate(mutex, std::defer_lock);
    if (limited) gate.lock();
    std::atomic<std::size_t> ready{0};

    std::vector<std::thread> helpers;
    helpers.reserve(std::size_t(count));
    try {
        for (int worker = 1; worker < count; ++worker)
            helpers.emplace_back([&, worker] {
                [[maybe_unused]] const volatile int pending = std::uncaught_exceptions();
                current_job = this, ++ready;
                if (limited) mutex.lock(), mutex.unlock();
                guarded([&] { work(worker); });
                const std::lock_guard lock(mutex);
                ++ended;
                finished.notify_one();
            });
    } catch (const std::system_error&) {  // the threads that did start do the work
    } catch (const std::bad_alloc&) {
    }
    while (limited && ready < helpers.size()) std::this_thread::yield();
    if (limited) gate.unlock();
    guarded([&] { work(0); });

    const auto all_ended = [&] {
        std::unique_lock lock(mutex);
        return finished.wait_for(lock, report_interval, [&] { return ended == helpers.size(); });
    };
    while (!all_ended()) guarded([&] { poll(); });
    for (std::thread& helper : helpers) helper.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace cuppers
