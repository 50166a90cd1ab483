// A value that is made on first use, by whichever thread asks first.
#pragma once

#include <memory>
#include <mutex>
#include <optional>

namespace cuppers {

template <class T>
class Later {
  public:
    // If `make` throws, the next call tries again.
    template <class Make>
    const T& get(Make make) const {
        const std::lock_guard lock(state_->mutex);
        if (!state_->value) state_->value.emplace(make());
        return *state_->value;
    }

  private:
    struct State {
        std::mutex mutex;
        std::optional<T> value;
    };
    std::unique_ptr<State> state_ = std::make_unique<State>();
};

}  // namespace cuppers
