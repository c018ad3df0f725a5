require "rails"
require "active_record/railtie"
require "active_job/railtie"
require "active_storage/engine"
require "action_controller/railtie"

ENV["DATABASE_URL"] = "sqlite3:#{Dir.pwd}/test.sqlite3"

class Desk < Rails::Application
  config.load_defaults 6.1
  config.root = __dir__
  config.eager_load = false
  config.secret_key_base = "test" * 16
  config.logger = Logger.new($stdout)
  config.hosts.clear
  config.active_job.queue_adapter = :test
  config.active_storage.service_configurations = { local: { service: "Disk", root: Dir.pwd } }
  config.active_storage.service = :local
end
Rails.application.initialize!

require Dir[ActiveStorage::Engine.root.join("db/migrate/*create_active_storage_tables.rb")].first
CreateActiveStorageTables.migrate(:up)
ActiveRecord::Base.connection.create_table(:posts)

class Post < ActiveRecord::Base
  has_many_attached :files
end

class PostsController < ActionController::Base
  def token
    session[:user_id] = params[:user]
    render plain: form_authenticity_token
  end

  def create
    file = Post.create!(files: [params[:key]]).files.first
    render json: { name: file.filename.to_s, text: file.download.force_encoding("UTF-8") }
  end
end

Rails.application.routes.append do
  get "/rails/token" => "posts#token"
  get "/rails/attach" => "posts#create"
end
Rails.application.reload_routes!

run Rails.application
